import { PrismaClient } from "@prisma/client";
import { AuditedPg, auditExtension } from "./audit.mjs";

const adapter = new AuditedPg({
  connectionString: process.env.DATABASE_URL,
  allowExitOnIdle: true,
});
export const prisma = new PrismaClient({ adapter }).$extends(auditExtension);
