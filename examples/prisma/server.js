import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { withAudit } from "./audit.mjs";
import { publish } from "./posts.js";

createServer(async (request, response) => {
  if (request.method !== "POST" || request.url !== "/posts") {
    response.writeHead(404).end();
    return;
  }
  const context = {
    actor: request.headers["x-user"]?.toString(), // Stands in for your authentication.
    request_id: request.headers["x-request-id"]?.toString().slice(0, 200),
  };
  try {
    await withAudit(context, async () => publish(await text(request)));
    response.writeHead(201).end();
  } catch (error) {
    console.error(error);
    response.writeHead(500).end();
  }
}).listen(Number(process.env.PORT ?? 8000), "127.0.0.1");
