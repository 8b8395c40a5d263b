// Sets the audit context for each request, with pg and node:http.

import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
pool.on("error", console.error); // An idle connection was lost.

/**
 * Runs `work` in a transaction that carries the request's context.
 * Write through `client`: a query on the pool has no context.
 *
 * @template T
 * @param {import("node:http").IncomingMessage} request
 * @param {(client: pg.PoolClient) => Promise<T>} work
 * @returns {Promise<T>}
 */
async function audited(request, work) {
  const client = await pool.connect();
  try {
    await client.query("BEGIN");
    await client.query("SELECT audit.set_context(actor => $1, request_id => $2)", [
      request.headers["x-user"], // Stands in for your authentication.
      request.headers["x-request-id"],
    ]);
    const result = await work(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK");
    throw error;
  } finally {
    client.release();
  }
}

/** @param {import("node:http").IncomingMessage} request */
async function createPost(request) {
  const title = await text(request);
  await audited(request, async (client) => {
    const post = await client.query("INSERT INTO posts (title) VALUES ($1) RETURNING id", [title]);
    await client.query("SELECT audit.record_event('post.published', 'post', $1)", [
      post.rows[0].id,
    ]);
  });
}

createServer(async (request, response) => {
  if (request.method !== "POST" || request.url !== "/posts") {
    response.writeHead(404).end();
    return;
  }
  try {
    await createPost(request);
    response.writeHead(201).end();
  } catch (error) {
    console.error(error);
    response.writeHead(500).end();
  }
}).listen(Number(process.env.PORT ?? 8000), "127.0.0.1");
