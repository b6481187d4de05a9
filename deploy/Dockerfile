FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY shared shared
COPY services services
COPY verifier verifier
RUN python -m venv /opt/railcst && /opt/railcst/bin/pip install --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/railcst /opt/railcst
# A new volume takes its owner from this folder.
RUN useradd --uid 10001 --no-create-home railcst \
    && install -d -o railcst -m 700 /var/lib/railcst
ENV PATH=/opt/railcst/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
ENTRYPOINT ["railcst"]
