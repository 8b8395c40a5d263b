import assert from "node:assert/strict";
import { test } from "node:test";
import { withAudit } from "../audit.mjs";
import { prisma } from "../db.mjs";
import { history, trimTitles } from "../posts.js";

test("a job names itself, until it ends", async () => {
  const { id } = await withAudit({ actor: "alice" }, async () => {
    const { id } = await prisma.post.create({ data: { title: " Vase " } });
    await trimTitles();
    return prisma.post.delete({ where: { id } });
  });
  const actors = (await history(id)).slice(-3).map((entry) => entry.actor);
  assert.deepEqual(actors, ["alice", "job:trimTitles", "alice"]);
});
