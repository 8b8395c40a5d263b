import assert from "node:assert/strict";
import { test } from "node:test";
import { withAudit } from "../audit.mjs";
import { history, publish } from "../posts.js";

test("posts that are published at once each name their author", async () => {
  const authors = ["alice", "bob", "carol"];
  const posts = await Promise.all(
    authors.map((actor) => withAudit({ actor }, () => publish("Vase"))),
  );
  const entries = await Promise.all(posts.map((post) => history(post.id)));
  assert.deepEqual(
    entries.map((each) => each.at(-1)?.actor),
    authors,
  );
});
