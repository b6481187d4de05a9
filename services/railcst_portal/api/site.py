"""The public site: for `railcst site`, which has a token, and for anybody under /public/."""

from hashlib import sha256
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from railcst.site import addresses

from ..base.problems import ProblemError
from ..queries import reports
from ..queries.site import Site, SiteListing, offered_languages
from .common import Viewer, YearInQuery, context_of, download

router = APIRouter(tags=["site"])
without_token = APIRouter()
_Languages = Annotated[
    list[str] | None, Query(description="The site's languages beside English. Without it, all.")
]
_MEDIA_TYPES = reports.MEDIA_TYPES | {
    "css": "text/css",
    "csv": "text/csv",
    "json": "application/json",
    "png": "image/png",
    "svg": "image/svg+xml",
}
# A report has its styles in its page. Nothing on the site has a script.
_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)


def _site_of(request: Request) -> Site:
    site: Site | None = getattr(request.app.state, "site", None)
    if site is None or site.context is not context_of(request):
        site = request.app.state.site = Site(context_of(request))
    return site


@router.get("/site")
async def list_site(
    request: Request, view: Viewer, year: YearInQuery = None, language: _Languages = None
) -> SiteListing:
    """The public site's files of one year. Without a year, those at its top."""
    return await _site_of(request).listing(view.until, year, offered_languages(language))


@router.get("/site/{file:path}", response_class=Response)
async def get_site_file(
    request: Request, view: Viewer, file: str, language: _Languages = None
) -> Response:
    """One file of the public site. It is the same for every role."""
    return download(
        file, await _site_of(request).file(view.until, file, offered_languages(language))
    )


def _not_found(path: str) -> Response:
    """The console's own page would send a reader with no account to sign in."""
    from railcst.site import pages

    return HTMLResponse(pages.not_found(path), 404, {"Content-Security-Policy": _POLICY})


@without_token.get("/public/{file:path}")
async def get_public_file(request: Request, file: str) -> Response:
    context = context_of(request)
    if not context.settings.public_site:
        raise HTTPException(404)
    name = file.rpartition("/")[2]
    if name and "." not in name and addresses.is_plain(file):
        return RedirectResponse(f"{name}/", 301)  # Or the page's relative links would go astray.
    path = file if name else file + addresses.HOME
    try:
        content = await _site_of(request).file(await context.log.head(), path, offered_languages())
    except ProblemError as error:
        if error.problem.status != 404:
            raise
        return _not_found(path)
    tag = f'"{sha256(content).hexdigest()[:32]}"'
    # A cache asks again each time, since an edition may be retracted.
    headers = {"ETag": tag, "Cache-Control": "public, no-cache", "Content-Security-Policy": _POLICY}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    media_type = _MEDIA_TYPES.get(path.rpartition(".")[2], "text/plain")
    return Response(content, media_type=media_type, headers=headers)
