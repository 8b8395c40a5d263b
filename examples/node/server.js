// Names the actor of each request, with pg and node:http.

import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
pool.on("error", console.error); // An idle connection was lost.

/**
 * The comment to put before each of the request's statements.
 *
 * @param {import("node:http").IncomingMessage} request
 */
function auditComment(request) {
  /** @param {string} header */
  const value = (header) =>
    encodeURIComponent(String(request.headers[header] ?? "").slice(0, 200)).replaceAll("'", "%27");
  // X-User stands in for your authentication. An empty value means nobody.
  return `/*audit_actor='${value("x-user")}',audit_request_id='${value("x-request-id")}'*/`;
}

const PUBLISH = `
  WITH post AS (INSERT INTO posts (title) VALUES ($1) RETURNING id)
  SELECT audit.record_event('post.published', 'post', id::text) FROM post`;

createServer(async (request, response) => {
  if (request.method !== "POST" || request.url !== "/posts") {
    response.writeHead(404).end();
    return;
  }
  try {
    await pool.query(auditComment(request) + PUBLISH, [await text(request)]);
    response.writeHead(201).end();
  } catch (error) {
    console.error(error);
    response.writeHead(500).end();
  }
}).listen(Number(process.env.PORT ?? 8000), "127.0.0.1");
