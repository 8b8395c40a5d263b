// Has `prisma migrate` run on the WebAssembly engine in its npm package, and mends what that engine
// and the adapter get wrong together. None of it has to do with auditing.

import { PrismaPg } from "@prisma/adapter-pg";
import { ColumnTypeEnum } from "@prisma/driver-adapter-utils";
import pg from "pg";
import { parse } from "pg-connection-string";
import { defineConfig } from "prisma/config";

// The adapter refuses three types of the catalog. "char" passes it as uuid, which the engine never reads.
const { CHAR, TEXT, UUID } = pg.types.builtins;
const [NAME, NAME_ARRAY, TEXT_ARRAY] = [19, 1003, 1009];
const STAND_INS = { [CHAR]: UUID, [NAME]: TEXT, [NAME_ARRAY]: TEXT_ARRAY };

class Client extends pg.Client {
  constructor(config) {
    super(config);
    this.connection.on("rowDescription", ({ fields }) => {
      for (const field of fields)
        field.dataTypeID = STAND_INS[field.dataTypeID] ?? field.dataTypeID;
    });
  }
}

function withCharacters(adapter) {
  const { queryRaw } = adapter;
  adapter.queryRaw = async (query) => {
    const result = await queryRaw.call(adapter, query);
    const restore = (type) => (type === ColumnTypeEnum.Uuid ? ColumnTypeEnum.Character : type);
    return { ...result, columnTypes: result.columnTypes.map(restore) };
  };
  return adapter;
}

class Factory extends PrismaPg {
  connect = () => super.connect().then(withCharacters);
  connectToShadowDb = () => super.connectToShadowDb().then(withCharacters);
}

// The engine never clears the timer of its advisory lock, which would hold each command for ten seconds.
const { setTimeout } = globalThis;
globalThis.setTimeout = (work, delay, ...rest) => {
  const timer = setTimeout(work, delay, ...rest);
  return delay >= 10_000 ? timer.unref() : timer;
};

export default defineConfig({
  experimental: { adapter: true },
  engine: "js",
  // Given a connectionString, the adapter would use the main database as the shadow. And it drops the
  // shadow before it disconnects, so idle connections must end by themselves.
  adapter: async () =>
    new Factory({ ...parse(process.env.DATABASE_URL), idleTimeoutMillis: 50, Client }),
  migrations: { seed: "node prisma/seed.js" },
});
