// node server.js PORT REDIRECT_URI: a real OpenID provider that vouches for any address typed in.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const [port, redirect] = process.argv.slice(2);
const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "railcst", client_secret: "s3cret+/", redirect_uris: [redirect] }],
  claims: { email: ["email", "email_verified"] },
  pkce: { required: () => true },
  // Its own pages load fonts from elsewhere.
  features: { devInteractions: { enabled: false } },
  findAccount: (_, id) => ({
    accountId: id,
    claims: () => ({ sub: id, email: Buffer.from(id, "hex").toString(), email_verified: true }),
  }),
});

async function interact(request, response) {
  if (request.method === "GET") {
    response.setHeader("content-type", "text/html");
    response.end(`<!doctype html><html lang="en"><title>Provider</title><main><form method="post">
      <p><label>Address <input name="address"></label><p><button>Continue</button></form></main>`);
    return;
  }
  const accountId = Buffer.from(new URLSearchParams(await text(request)).get("address")).toString("hex");
  const grant = new provider.Grant({ accountId, clientId: "railcst" });
  grant.addOIDCScope("openid email");
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

const serve = provider.callback();
createServer((request, response) =>
  (request.url.startsWith("/interaction/") ? interact : serve)(request, response),
).listen(port, "127.0.0.1", () => console.log("ready"));
