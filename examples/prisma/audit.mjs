// Names the actor in a comment on each statement. This is the file to copy.

import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { PrismaPg } from "@prisma/adapter-pg";
import { Prisma } from "@prisma/client/extension";
import pg from "pg";

/**
 * @typedef {Partial<Record<"actor" | "tenant" | "request_id" | "ip" | "reason", string | null>>
 *   & { metadata?: object | null }} Context
 */

/** @type {AsyncLocalStorage<Context>} */
const contexts = new AsyncLocalStorage();
/** @type {AsyncLocalStorage<string>} */
const comments = new AsyncLocalStorage();

/**
 * Runs `work` with these values added to the context.
 *
 * @template T
 * @param {Context} values
 * @param {() => T | PromiseLike<T>} work
 * @returns {Promise<T>}
 */
export function withAudit(values, work) {
  // Prisma starts a query only when it is awaited, so that has to happen in here.
  return contexts.run({ ...contexts.getStore(), ...values }, async () => await work());
}

/** @param {Context} context */
function commentFor(context) {
  const pairs = Object.entries(context).flatMap(([key, value]) => {
    if ((value ?? "") === "") return [];
    const text = key === "metadata" ? JSON.stringify(value) : String(value);
    // The Buffer replaces half a surrogate pair, on which encoding would throw.
    const encoded = encodeURIComponent(Buffer.from(text).toString());
    return [`audit_${key}='${encoded.replaceAll("'", "%27")}'`];
  });
  // Between semicolons, it holds for each statement in the string.
  return pairs.length ? `\n;/*${pairs.join(",")}*/;` : "";
}

/** @type {{ comment: string, begun: Promise<void> } | undefined} */
let nextTurn;

// Prisma sends all the queries of one tick in the first one's async context, whichever requests they
// come from. So each context gets a turn of the event loop, in which its own queries still batch.
export const auditExtension = Prisma.defineExtension({
  name: "audit",
  query: {
    async $allOperations({ args, query }) {
      const comment = commentFor(contexts.getStore() ?? {});
      if (nextTurn?.comment !== comment) nextTurn = { comment, begun: setImmediate() };
      const turn = nextTurn;
      await turn.begun;
      if (nextTurn === turn) nextTurn = undefined;
      return comments.run(comment, async () => await query(args));
    },
  },
});

/** @param {import("@prisma/driver-adapter-utils").SqlQueryable} target */
function addComments(target) {
  const { queryRaw, executeRaw } = target;
  /** @param {import("@prisma/driver-adapter-utils").SqlQuery} query */
  const commented = (query) => ({ ...query, sql: query.sql + (comments.getStore() ?? "") });
  target.queryRaw = (query) => queryRaw.call(target, commented(query));
  target.executeRaw = (query) => executeRaw.call(target, commented(query));
}

const XID8 = 5069;

// Prisma refuses the type of the log's column `xid`, so it is told that this is text.
class Client extends pg.Client {
  /** @param {pg.ClientConfig} [config] */
  constructor(config) {
    super(config);
    this.connection.on("rowDescription", ({ fields }) => {
      for (const field of fields) {
        if (field.dataTypeID === XID8) field.dataTypeID = pg.types.builtins.TEXT;
      }
    });
  }
}

export class AuditedPg extends PrismaPg {
  /**
   * @param {pg.PoolConfig} config
   * @param {ConstructorParameters<typeof PrismaPg>[1]} [options]
   */
  constructor(config, options) {
    super({ ...config, Client }, options);
  }

  async connect() {
    const adapter = await super.connect();
    const { startTransaction } = adapter;
    addComments(adapter);
    adapter.startTransaction = async (isolationLevel) => {
      const transaction = await startTransaction.call(adapter, isolationLevel);
      addComments(transaction);
      return transaction;
    };
    return adapter;
  }
}
