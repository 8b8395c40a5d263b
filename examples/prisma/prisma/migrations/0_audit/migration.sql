SELECT audit.enable_schema('public', except_tables => '{_prisma_migrations}');
