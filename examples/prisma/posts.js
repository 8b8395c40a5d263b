import { withAudit } from "./audit.mjs";
import { prisma } from "./db.mjs";

/** @param {string} title */
export function publish(title) {
  return prisma.$transaction(async (tx) => {
    const post = await tx.post.create({ data: { title } });
    await tx.$queryRaw`SELECT audit.record_event('post.published', 'post', ${String(post.id)})`;
    return post;
  });
}

/** A background job: what a queue's worker would call. */
export function trimTitles() {
  return withAudit(
    { actor: "job:trimTitles" },
    () => prisma.$executeRaw`UPDATE posts SET title = trim(title) WHERE title <> trim(title)`,
  );
}

/**
 * @param {number} id
 * @returns {Promise<{ op: string, actor: string | null }[]>}
 */
export function history(id) {
  return prisma.$queryRaw`SELECT * FROM audit.history(${"posts"}, ${id})`;
}
