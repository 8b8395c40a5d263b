// Usage: node prisma_requests.mjs glue|plain, in the Prisma example's folder.
// Handles awkward requests, each for three users at once, and prints the replies as JSON.

import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient } from "@prisma/client";
import { AuditedPg, auditExtension, withAudit } from "./audit.mjs";

const glue = process.argv[2] === "glue";
// Fewer connections than users, so that they wait for each other's.
const config = { connectionString: process.env.DATABASE_URL, max: 2 };
const base = new PrismaClient({
  adapter: glue ? new AuditedPg(config) : new PrismaPg(config),
  log: [{ level: "query", emit: "event" }],
  transactionOptions: { maxWait: 60_000, timeout: 60_000 },
});
let statements = 0;
base.$on("query", () => statements++);
const prisma = glue ? base.$extends(auditExtension) : base;
const within = glue ? withAudit : async (_, work) => work();

// Each title starts with the actor that its entry must have.
const write = (client, user, title) =>
  client.post.create({ data: { title: title && `${user}: ${title}` }, select: { title: true } });
const code = (error) => `${error.name} ${error.code}`;

const REQUESTS = {
  unawaited: (user) => write(prisma, user, "returned unawaited"),
  async rescued(user) {
    return [
      await write(prisma, user, "before a rescue"),
      await write(prisma, user, "").catch(code),
    ];
  },
  async crash(user) {
    await write(prisma, user, "before a crash");
    throw new RangeError();
  },
  rolledBack: (user) =>
    prisma.$transaction(async (tx) => {
      await write(tx, user, "rolled back");
      throw new RangeError();
    }),
  batch: (user) =>
    prisma.$transaction([write(prisma, user, "1 of 2"), write(prisma, user, "2 of 2")]),
  failedBatch: (user) =>
    prisma.$transaction([write(prisma, user, "undone"), write(prisma, user, "")]),
  interactive: (user) =>
    prisma.$transaction(
      async (tx) => [
        await Promise.all([
          write(tx, user, "at once"),
          within({ actor: "billing" }, () => write(tx, "billing", `for ${user}`)),
          write(tx, user, "also at once"),
        ]),
        await tx.$queryRaw`SELECT current_setting('transaction_isolation') AS level`,
      ],
      { isolationLevel: "RepeatableRead" },
    ),
  async nested(user) {
    await within({ actor: "billing" }, () => write(prisma, "billing", "")).catch(code);
    const context = {
      tenant: "7",
      reason: "100% */ 'é' $1",
      ip: "192.0.2.1",
      metadata: { n: [1] },
    };
    await within(context, () => write(prisma, user, "nested"));
    return write(prisma, user, "after nesting");
  },
  many: (user) =>
    prisma.post.createMany({ data: [{ title: `${user}: a` }, { title: `${user}: b` }] }),
  raw: (user) => prisma.$executeRaw`INSERT INTO posts (title) VALUES (${`${user}: raw`}); -- end`,
  twoInOneString(user) {
    const insert = `INSERT INTO posts (title) VALUES ($$${user}: in one string$$)`;
    return prisma.$executeRawUnsafe(`${insert}; ${insert}`);
  },
};

const replies = {};
for (const [name, handle] of Object.entries(REQUESTS)) {
  const requests = ["alice", "d'arcy", null].map((actor) => within({ actor }, () => handle(actor)));
  replies[name] = await Promise.all(requests.map((request) => request.catch(code)));
}

// Two transactions that are both open write in one tick, so Prisma sends their queries together.
const waiting = [];
const both = () => new Promise((go) => waiting.push(go) === 2 && waiting.forEach((each) => each()));
const inOneTick = (actor) =>
  prisma.$transaction((tx) => both().then(() => write(tx, actor, "in one tick")));
replies.inOneTick = await Promise.all(
  ["alice", "bob"].map((actor) => within({ actor }, () => inOneTick(actor))),
);

statements = 0;
await within({ actor: "alice" }, () =>
  Promise.all([1, 2, 3].map((id) => prisma.post.findUnique({ where: { id } }))),
);
replies.statementsForThreeLookups = statements;

await prisma.$disconnect();
console.log(JSON.stringify(replies));
