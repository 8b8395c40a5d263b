import { withAudit } from "../audit.mjs";
import { prisma } from "../db.mjs";

await withAudit({ actor: "seed" }, () => prisma.post.create({ data: { title: "Welcome" } }));
