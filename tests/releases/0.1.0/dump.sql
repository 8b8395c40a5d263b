DO $$BEGIN CREATE ROLE frozen_reader LOGIN; EXCEPTION WHEN duplicate_object THEN END$$;

--
-- PostgreSQL database dump
--



SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: audit; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA audit;


--
-- Name: shop; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shop;


--
-- Name: audit_spine; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS audit_spine WITH SCHEMA audit;


--
-- Name: EXTENSION audit_spine; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION audit_spine IS 'An append-only audit log of every write';


--
-- Name: mood; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.mood AS ENUM (
    'calm',
    'cross'
);


--
-- Name: size; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.size AS (
	height numeric,
	unit text
);


--
-- Name: spine_saved_policy(); Type: FUNCTION; Schema: audit; Owner: -
--

CREATE FUNCTION audit.spine_saved_policy() RETURNS jsonb
    LANGUAGE sql STABLE
    AS $_$SELECT $json${"actor_fallback":"app.who","node":"eu-1","require_archive":"on"}$json$::pg_catalog.jsonb$_$;
ALTER FUNCTION audit.spine_saved_policy() DEPENDS ON EXTENSION audit_spine;


--
-- Name: spine_saved_schema_rules(); Type: FUNCTION; Schema: audit; Owner: -
--

CREATE FUNCTION audit.spine_saved_schema_rules() RETURNS jsonb
    LANGUAGE sql STABLE
    AS $_$SELECT $json${"shop":{"except_tables":["%_sessions"],"redact":["%password%"]}}$json$::pg_catalog.jsonb$_$;
ALTER FUNCTION audit.spine_saved_schema_rules() DEPENDS ON EXTENSION audit_spine;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: audit_log_000001; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000001 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000001 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: audit_log_000002; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000002 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000002 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: audit_log_000003; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.audit_log_000003 (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    at timestamp with time zone NOT NULL,
    tx bigint NOT NULL,
    xid xid8,
    op text NOT NULL COLLATE pg_catalog."C",
    action text COLLATE pg_catalog."C",
    table_name text COLLATE pg_catalog."C",
    table_id uuid,
    record_id text COLLATE pg_catalog."C",
    old_record_id text COLLATE pg_catalog."C",
    old_values jsonb,
    new_values jsonb,
    actor text COLLATE pg_catalog."C",
    tenant text COLLATE pg_catalog."C",
    request_id text COLLATE pg_catalog."C",
    reason text,
    ip inet,
    metadata jsonb,
    db_user text COLLATE pg_catalog."C",
    db_role text COLLATE pg_catalog."C",
    application text COLLATE pg_catalog."C",
    node text COLLATE pg_catalog."C",
    source text COLLATE pg_catalog."C",
    source_id text COLLATE pg_catalog."C",
    erased boolean NOT NULL,
    old_exact jsonb,
    new_exact jsonb,
    unchanged jsonb,
    step bigint NOT NULL,
    prior_step bigint,
    cause_step bigint,
    structure jsonb,
    seed bytea,
    erasure jsonb,
    extra jsonb
);
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN old_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN new_values SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN reason SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN ip SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN metadata SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN old_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN new_exact SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN unchanged SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN seed SET STATISTICS 0;
ALTER TABLE ONLY audit.audit_log_000003 ALTER COLUMN erasure SET STATISTICS 0;


--
-- Name: notes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.notes (
    body text
);


--
-- Name: people; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.people (
    id integer NOT NULL,
    org text,
    name text,
    email text,
    pin text,
    note text,
    seen integer,
    gone boolean,
    age integer
);


--
-- Name: things; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.things (
    id bigint NOT NULL,
    title text,
    price numeric,
    ratio double precision,
    doc jsonb,
    raw json,
    tags text[],
    grid integer[],
    bytes bytea,
    day date,
    made timestamp with time zone,
    took interval,
    ref uuid,
    host inet,
    span int4range,
    mood public.mood,
    size public.size
);


--
-- Name: carts; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.carts (
    id integer NOT NULL,
    owner integer
);


--
-- Name: sales; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.sales (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
)
PARTITION BY LIST (region);


--
-- Name: north; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.north (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
);


--
-- Name: south; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.south (
    region text NOT NULL,
    id integer NOT NULL,
    total numeric,
    password text
);


--
-- Name: web_sessions; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.web_sessions (
    id integer
);


--
-- Name: audit_log_000001; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000001 FOR VALUES FROM ('10000000000') TO ('20000000000');


--
-- Name: audit_log_000002; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000002 FOR VALUES FROM ('20000000000') TO ('30000000000');


--
-- Name: audit_log_000003; Type: TABLE ATTACH; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log ATTACH PARTITION audit.audit_log_000003 FOR VALUES FROM ('30000000000') TO ('40000000000');


--
-- Name: north; Type: TABLE ATTACH; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales ATTACH PARTITION shop.north FOR VALUES IN ('north');


--
-- Name: south; Type: TABLE ATTACH; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales ATTACH PARTITION shop.south FOR VALUES IN ('south');


--
-- Data for Name: audit_log_000001; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000001 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
10000000002	01a2acd5-253b-7ae5-843a-243b0d585f45	2026-12-25 10:52:59.579067+00	10000000002	739	ADMIN	enable	public.things	69835d77-cbb3-4bed-be3e-443d58bc2ab4	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\xa1c5db7aab0d451fefac40b26a2643fd	\N	\N
10000000003	01a2acd5-253c-7247-8388-9575455de039	2026-12-25 10:52:59.580299+00	10000000002	739	ADMIN	enable	public.notes	bf19db54-87e4-49cb-8aff-95e379ca9302	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x2d44f1cde7606c1e0abd7fe6429f2e4c	\N	\N
10000000004	01a2acd5-253d-7975-b111-ac9f1cab2f04	2026-12-25 10:52:59.581648+00	10000000004	741	INSERT	\N	public.things	69835d77-cbb3-4bed-be3e-443d58bc2ab4	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xec5f65e6e453c49222dd5c86290f1442	\N	\N
10000000005	01a2acd5-253d-70b1-b594-82aa04ec0be9	2026-12-25 10:52:59.58179+00	10000000004	741	INSERT	\N	public.things	69835d77-cbb3-4bed-be3e-443d58bc2ab4	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\xc0174d24d4f08fd1cbfa8e05ea3b5785	\N	\N
10000000006	01a2acd5-253d-757c-8daa-b3dfed6da710	2026-12-25 10:52:59.581953+00	10000000004	741	INSERT	\N	public.notes	bf19db54-87e4-49cb-8aff-95e379ca9302	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xaa585cbc26f6003f953e00e221240756	\N	\N
10000000007	01a2acd5-253d-7c99-909c-6cd15f412998	2026-12-25 10:52:59.581973+00	10000000004	741	INSERT	\N	public.notes	bf19db54-87e4-49cb-8aff-95e379ca9302	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x143e37256c7cd63299173b4e0efc677d	\N	\N
10000000008	01a2acd5-253e-7ad9-accf-37d1366194a0	2026-12-25 10:52:59.582912+00	10000000008	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x2ba39e1d53b1c9d3c8a8566fd74900c0	\N	\N
10000000009	01a2acd5-253f-7c96-b5d5-28706f9cd28f	2026-12-25 10:52:59.583926+00	10000000008	743	ADMIN	enable	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\x6d9d86d350bab5b2bd645f5731fa544b	\N	\N
10000000010	01a2acd5-2541-7165-991b-467ee5c04263	2026-12-25 10:52:59.585525+00	10000000008	743	DDL	CREATE TABLE	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\xbeb9db4c13ffaf70d5141154cc9e65b5	\N	\N
10000000011	01a2acd5-2542-7c3a-ba41-2cfad6be9a31	2026-12-25 10:52:59.58696+00	10000000008	743	DDL	CREATE TABLE	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	{"after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "before": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}}	\\x1e2a5305690d00c3c07c947cce8fd6dc	\N	\N
10000000012	01a2acd5-2544-7aa0-997a-987ec36fdafd	2026-12-25 10:52:59.588651+00	10000000012	745	INSERT	\N	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xdb06aeccbe654b8f978c50f1b76c282a	\N	\N
10000000013	01a2acd5-2544-74f1-9b32-de23c86e253e	2026-12-25 10:52:59.588711+00	10000000012	745	INSERT	\N	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7f7009352fbf7e797ec7f33458b1d667	\N	\N
10000000015	01a2acd5-2546-7434-8c9b-a597590045d6	2026-12-25 10:52:59.590256+00	10000000015	749	UPDATE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\x3d955d68de6d4b37e2893093fbe41fd4	\N	\N
10000000016	01a2acd5-2546-77a6-9d1e-a88d33084a9b	2026-12-25 10:52:59.590873+00	10000000016	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x99dc5bff2e3a86e2ef1dd1803cd9ee18	\N	\N
10000000017	01a2acd5-2548-7254-b592-313295c2bad2	2020-01-01 00:00:00+00	10000000017	\N	UPDATE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\x430e6abd6eb37b01f9e54d8a242d0812	\N	\N
10000000018	01a2acd5-2549-74a7-95e2-5e9cce8c41f7	2026-12-25 10:52:59.593058+00	10000000017	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x0ccbcb313e87ef5d96328ca42ae2c832	\N	\N
10000000020	01a2acd5-254e-74ba-91f2-bcce0aa9b120	2026-12-25 10:52:59.598117+00	10000000020	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000014, 10000000019], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf3a12bb8ea04f2ea320d274910a4bdf7	\N	\N
10000000019	01a2acd5-2549-725f-bb87-6597992ef277	2026-12-25 10:52:59.593749+00	10000000019	755	UPDATE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000020], "salts": {"column:seed": "eed39647b25562e9c652acd1008707ff"}, "commitments": {"value:email": "94920de70eaf4ad0ffff33bf2cdb7a5ea0eaef144f9f520dc8e203c9fdd85592"}}	\N
10000000021	01a2acd5-2550-7187-824f-ca4b42ddbc0b	2026-12-25 10:52:59.600083+00	10000000021	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000014], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xd19752e9c4c1c0332c179988de5f01cc	\N	\N
10000000014	01a2acd5-2545-7d4b-acdd-7f28e35b7e13	2026-12-25 10:52:59.589445+00	10000000014	747	INSERT	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000020, 10000000021], "salts": {"value:id": "6dd14f6026c1f2d145499778c4b865f5", "value:org": "99005b25e134060b7da0d66e623a0426", "value:gone": "da20ee30b78c9e87c76eafc737e187ff", "value:name": "454904a727be2050825dfb525a2c6a87", "value:seen": "8350156d44064df04653b1a5e0af6782", "value:word": "9ab3928158b0686f4140c63a4a978665", "column:seed": "f3fd66ec7c9b75e308bfad44bc4f7a5e"}, "commitments": {"value:email": "66269b3525f1935ada2eb5c44379ec902cb1d14afd197f0aea5a1483c4709a27", "column:actor": "5f5528cb5da1ea18fcf9c4a930f1726e487630b56297f5e131c9129f3ec803e5"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000001	01a2acd5-2602-7296-a195-5998037ae58f	2026-12-25 10:52:59.778039+00	20000000001	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x01139748be8457f3c04441a7b9db4c2f	\N	\N
20000000002	01a2acd5-2603-7013-a810-d113992a4892	2026-12-25 10:52:59.779093+00	20000000002	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x00b58be42819bbf38981b5c95ef999a6	\N	\N
20000000003	01a2acd5-2611-74d6-900b-7e636180a12e	2026-12-25 10:52:59.793227+00	20000000003	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 10, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x2df157848323b7f630a63ae88e1a4d1e	\N	\N
20000000004	01a2acd5-2615-7269-ac5d-1bebf18a88c4	2026-12-25 10:52:59.797886+00	20000000004	771	DDL	ALTER TABLE	public.people	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\xa77e6a867f15724f66d7fbc935375801	\N	\N
20000000005	01a2acd5-2616-74f5-ba17-4800bf5c2fea	2026-12-25 10:52:59.798617+00	20000000004	771	DDL	ALTER TABLE	public.people	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\\xf3459d73ffcfd38597cf2e1445914ace	\N	\N
20000000006	01a2acd5-2618-7090-b035-7f4f234e9431	2026-12-25 10:52:59.800849+00	20000000006	773	UPDATE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x2aa6c5939eea136ef37130a87b728922	\N	\N
20000000007	01a2acd5-2619-723c-af03-2358bbb55ff7	2026-12-25 10:52:59.801564+00	20000000007	775	UPDATE	soft_delete	public.people	5d938486-a382-497b-bef4-2320de21bbe3	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x9c66bfa1011d4d8a33e9e80975442009	\N	\N
20000000008	01a2acd5-261a-7864-a87b-d9be0957af53	2026-12-25 10:52:59.802574+00	20000000008	777	UPDATE	\N	public.things	69835d77-cbb3-4bed-be3e-443d58bc2ab4	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa72a8adf5d82df157cc4a1e4c4994f77	\N	\N
20000000009	01a2acd5-261b-712a-b7de-d9ca299f2d65	2026-12-25 10:52:59.803306+00	20000000009	779	DELETE	\N	public.things	69835d77-cbb3-4bed-be3e-443d58bc2ab4	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\xa56f492e1367d72b9a819c29b1bced28	\N	\N
20000000010	01a2acd5-261c-7568-a0cc-e261a31d45c3	2026-12-25 10:52:59.804373+00	20000000010	781	DELETE	\N	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3bcac15e0b2a2e8cbf674ee2b2deef04	\N	\N
20000000011	01a2acd5-261c-758b-85c1-518126f724b1	2026-12-25 10:52:59.804465+00	20000000010	781	INSERT	\N	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x2388ec1e35e58eaace72e8c0b5a90608	\N	\N
20000000012	01a2acd5-261e-7aad-a2ab-3d3e9080edf2	2026-12-25 10:52:59.806372+00	20000000012	783	UPDATE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	7	5	\N	\N	\\x72d6b5bea3eca2a39ce34a7fc2b20b7f	\N	\N
20000000013	01a2acd5-261e-7552-b861-726e16d1f87a	2026-12-25 10:52:59.806431+00	20000000012	783	INSERT	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	6	\N	\N	\N	\\x1182c74d5285cc53712dbc24ca96586c	\N	\N
20000000014	01a2acd5-2622-720e-b549-0989cd94989e	2026-12-25 10:52:59.810725+00	20000000014	785	ADMIN	enable	shop.carts	c2741ed1-48c1-4927-a2b9-4c86d326a9d8	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}}, "complete": true}	\\xb4247c05f04303f7c38c39ef1e2af150	\N	\N
20000000015	01a2acd5-2623-7f57-933e-d714302b5e48	2026-12-25 10:52:59.811205+00	20000000014	785	INSERT	\N	shop.carts	c2741ed1-48c1-4927-a2b9-4c86d326a9d8	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x6e0c784055ef447b85cde55a86eda5a3	\N	\N
20000000016	01a2acd5-2624-78cf-bcd6-2c71860b4fd8	2026-12-25 10:52:59.81228+00	20000000016	787	DELETE	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xaaca7d7af488b08375dc083550fd1e8a	\N	\N
20000000017	01a2acd5-2624-7b54-a1c2-eb0a9ca707a5	2026-12-25 10:52:59.812376+00	20000000016	787	DELETE	\N	shop.carts	c2741ed1-48c1-4927-a2b9-4c86d326a9d8	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xacee9ddd51bb72f0e6fd493f9c018a51	\N	\N
20000000018	01a2acd5-2625-752d-87a2-76037d4868d4	2026-12-25 10:52:59.813104+00	20000000018	789	TRUNCATE	\N	public.notes	bf19db54-87e4-49cb-8aff-95e379ca9302	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x9d191e7d7bb3be5c0d7f65d98eb91717	\N	\N
20000000019	01a2acd5-2625-7e32-ac4b-1b72ea5a3116	2026-12-25 10:52:59.813115+00	20000000018	789	TRUNCATE	\N	public.notes	bf19db54-87e4-49cb-8aff-95e379ca9302	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x218d8539abead7b223c3ca90b7c326b0	\N	\N
20000000020	01a2acd5-2626-77da-a3b7-0bd2ff985a5c	2026-12-25 10:52:59.814811+00	20000000020	791	SNAPSHOT	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xd4c5d2eccccea0b2e6473175bfcb42f4	\N	\N
20000000021	01a2acd5-2626-7ca8-b59f-50bcf996a556	2026-12-25 10:52:59.814823+00	20000000020	791	SNAPSHOT	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xf085d411aa7e9ae05ab3e9ce76b13601	\N	\N
20000000022	01a2acd5-2626-7d58-b437-2595c5e3e53e	2026-12-25 10:52:59.814827+00	20000000020	791	SNAPSHOT	\N	public.people	5d938486-a382-497b-bef4-2320de21bbe3	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xaed6141559b6e299c573061ebe3083c7	\N	\N
20000000023	01a2acd5-2627-7f5f-98af-76b97307cc6a	2026-12-25 10:52:59.815088+00	20000000020	791	ADMIN	snapshot	public.people	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"ignore": ["seen"], "redact": ["pin"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x94f5778d68d430b1abeb3ad133c4f571	\N	\N
20000000024	01a2acd5-26f0-71d1-916d-89ec1fef198a	2026-12-25 10:53:00.016775+00	20000000024	798	UPDATE	\N	shop.sales	f6eab716-dfa0-4448-b7a9-fe4e663ddeb2	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5bbae33acd8d1d542ea183c6e40b1922	\N	\N
\.


--
-- Data for Name: audit_log_000003; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000003 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
\.


--
-- Data for Name: spine_archives; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_archives (location, segments, erased_through) FROM stdin;
/srv/audit	{0,1}	10000000021
\.


--
-- Data for Name: spine_consumers; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_consumers (name, "position", advanced_at) FROM stdin;
warehouse	11	2026-12-25 10:52:59.576507+00
\.


--
-- Data for Name: spine_erasure_requests; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_erasure_requests (id, request, reason, through_seq, locations) FROM stdin;
\.


--
-- Data for Name: spine_imported; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_imported (seq, fingerprint, source, source_id) FROM stdin;
0	0	old_log	
10000000017	5753200129748811874	old_log	a-1
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/76506556-aa72-4947-a405-ae7908ba8e66
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2026-12-25 10:52:59.566963+00
\.


--
-- Data for Name: spine_restarts; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_restarts (at) FROM stdin;
\.


--
-- Data for Name: spine_seals; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_seals (first_index, size, first_seq, last_seq, frontier, nodes) FROM stdin;
0	5	2	6	\\x	\\xd4bf6fed0d5fc6431dd33ced9764cc1569669d7dec065fa324de4c08593a662f83cc95835c8e5b849923a03ea5bd970f502bcce580bcb4de004869c6fd2047e2
5	1	7	7	\\xd4bf6fed0d5fc6431dd33ced9764cc1569669d7dec065fa324de4c08593a662f83cc95835c8e5b849923a03ea5bd970f502bcce580bcb4de004869c6fd2047e2	\\x723d9de0638c670a965289dd2791da10a966ef29aba699c92dedfd5ce59343ae
6	2	8	9	\\xd4bf6fed0d5fc6431dd33ced9764cc1569669d7dec065fa324de4c08593a662f01d10ec8c8d7c90655e963b125386e54db73e407cd4cacdc6b6d69e634e7cadb	\\x491694c942a15e2abd26b3699beb527ca62d3e3d9bf4832673d13635aa171a8e
8	2	10	11	\\xb27516dad8e08de128e601ee966a33a17c0049cfe442358a299c29b18e021a7f	\\x4b95c5615dcbb8b7df1496c2c60164675810453a52bd09fc83d21abf1d51ff55
10	2	10000000002	10000000003	\\xb27516dad8e08de128e601ee966a33a17c0049cfe442358a299c29b18e021a7f4b95c5615dcbb8b7df1496c2c60164675810453a52bd09fc83d21abf1d51ff55	\\x11b24a02352c2d1d92f7a695f658a0917863430fe5001d58f49b43cec3e2ced8
12	4	10000000004	10000000007	\\xb27516dad8e08de128e601ee966a33a17c0049cfe442358a299c29b18e021a7f8a3ebf156027fc27595d00d4ed66fa9007d4c9f96a8ef34a380c6abc562761f3	\\x9371b697ae8c4b0bda83e3e2f3bc5e5b4bb7535a1881c0dd5f86a3075a1fd092
16	4	10000000008	10000000011	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c893	\\x70dc8878ed5d4955829ff5119afe6cce2809167dc56af3935ad4c6c73400b9bd
20	2	10000000012	10000000013	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89370dc8878ed5d4955829ff5119afe6cce2809167dc56af3935ad4c6c73400b9bd	\\xe53775df6c376120753d7b436d164dacb9fe6a7c72c9be934ae24c6a549a655e
22	1	10000000014	10000000014	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89370dc8878ed5d4955829ff5119afe6cce2809167dc56af3935ad4c6c73400b9bde53775df6c376120753d7b436d164dacb9fe6a7c72c9be934ae24c6a549a655e	\\x9a59887714cadcf406a72c3d7dc7d759a1732c64b9dc1aa5d77fbf7f4953cf58
23	1	10000000015	10000000015	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89370dc8878ed5d4955829ff5119afe6cce2809167dc56af3935ad4c6c73400b9bde53775df6c376120753d7b436d164dacb9fe6a7c72c9be934ae24c6a549a655e9a59887714cadcf406a72c3d7dc7d759a1732c64b9dc1aa5d77fbf7f4953cf58	\\x1e5f86e5947fe6c4d27850830dc8bb818adf18fdb60f50ba33d29d0c7c95a70b
24	1	10000000016	10000000016	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77e	\\x9389c0cfe658a761784fd93aac7f122bc2030310670ebba71388bdb73855d55a
25	2	10000000017	10000000018	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77e9389c0cfe658a761784fd93aac7f122bc2030310670ebba71388bdb73855d55a	\\x35a8c038560f6ca7bb833556c1c355fe246370ca44a93879bae53bec1ba8a7e0b24d758f720bc8e7368e4343d4654263519e01648b8d7f3695873ef41dbad842
27	1	10000000019	10000000019	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77edf5c5fb734177a8936d655de01045c9b3e8f7c2f1063f98fa49f78f02f281244b24d758f720bc8e7368e4343d4654263519e01648b8d7f3695873ef41dbad842	\\x81632e39bc023f3768f82af59a9382b048654f3602c12f8b497e727955635550
28	1	10000000020	10000000020	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77edca2154d981cc101c28f79990ffdde3659e92cb16a815f8db68512d10d8347aa	\\xa6fc59902b87cf17ae27a1ad0a2a7a126b6edae8c908c5a937b13ccee9d039a3
29	1	10000000021	10000000021	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77edca2154d981cc101c28f79990ffdde3659e92cb16a815f8db68512d10d8347aaa6fc59902b87cf17ae27a1ad0a2a7a126b6edae8c908c5a937b13ccee9d039a3	\\x009d0e3066dddd46cb9df1c872b8df2da93c2364802a2978a696dceaeb99bcfb
30	5	20000000001	20000000005	\\x17feaafb8c92ab756f25a3c1599a55f17e7d881aed1d5bfef15122c0e626c89321ee01237dd7616895387427b21d21d108e063525aae29f7162c7b3601c8a77edca2154d981cc101c28f79990ffdde3659e92cb16a815f8db68512d10d8347aa1372d207a2dc567f724ac015e21e5412fe63af559e2f8e1a1aa5bc53c3cae217	\\xe8d4f89928b4e6b8fa5a888c3e198d49f62ae6b8bf39d812a37bbef1669495016ec22f16eb8897dcd82940924b7d938f65fa4cc4d07430e39ec982a77053c621743ec0af97aecc8900d087de85c268a2d2b708cd9bc458859476f843a48e073b
35	1	20000000006	20000000006	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f366ec22f16eb8897dcd82940924b7d938f65fa4cc4d07430e39ec982a77053c621743ec0af97aecc8900d087de85c268a2d2b708cd9bc458859476f843a48e073b	\\x3daa8c277e97c29078c1e6662e9746d7f9da6b281dbdf3b20b922624652e10dc
36	1	20000000007	20000000007	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f3646ba3d6c58e1903b72181d54402e57d97a06e4790a8ca51e587ab1a46cb68083	\\xd54fc8af6a6a284b6dc31535dbc9590df037661129de8c167c77cc65e5e49d05
37	1	20000000008	20000000008	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f3646ba3d6c58e1903b72181d54402e57d97a06e4790a8ca51e587ab1a46cb68083d54fc8af6a6a284b6dc31535dbc9590df037661129de8c167c77cc65e5e49d05	\\x88d07f5363aba0961a308ff5f4c30a31017f58ba10c8ee2ef5a2bcf135d816d2
38	1	20000000009	20000000009	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f3646ba3d6c58e1903b72181d54402e57d97a06e4790a8ca51e587ab1a46cb68083891e03e4a81170571d7f2334869bc8bca959fbbfab9a33f3987fccafc248775b	\\xb675f2439e2f3b2f7c971f84442707460d34d1f0b6c551ee1244957c4b928659
39	2	20000000010	20000000011	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f3646ba3d6c58e1903b72181d54402e57d97a06e4790a8ca51e587ab1a46cb68083891e03e4a81170571d7f2334869bc8bca959fbbfab9a33f3987fccafc248775bb675f2439e2f3b2f7c971f84442707460d34d1f0b6c551ee1244957c4b928659	\\x077d4bf368fc8a84cc3b9a1f29ad49fe7e9a5125b3193bfe5fcd5e0e6d48585cca4fdc5fc12b6e5986b005c2f2854b7a663c079e59a2f4c0fce82e2187901a90
41	2	20000000012	20000000013	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f36c7bfe5033098b5ecf4aa176e3fece86f094f65a2fa29546aecba8d615d24249cca4fdc5fc12b6e5986b005c2f2854b7a663c079e59a2f4c0fce82e2187901a90	\\x3ca38fc220617ba7c0ba13fc4cbaa19d888a252dc446056834826c9c77fe842b9700e7386661b5ac50fd2d209969effcb4a0a081463d50fcd0c8d8256ce20629
43	2	20000000014	20000000015	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f36c7bfe5033098b5ecf4aa176e3fece86f094f65a2fa29546aecba8d615d24249c2ec66760dfc294fc101e13bdeeb757765f050bfaa889edd346faf3175937d4cc9700e7386661b5ac50fd2d209969effcb4a0a081463d50fcd0c8d8256ce20629	\\x02de705fb4c0ee3f89f658b9e9d29b4fc04859b161c159818e6247c7940f45c3d0e6960ef5d326057d3b68df810dcd321b681cf091c79c805b92b6182a5dfb50
45	2	20000000016	20000000017	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f36c7bfe5033098b5ecf4aa176e3fece86f094f65a2fa29546aecba8d615d24249c27b67e4efda9347c0b937d8e19782bfb421fb6804a124348181c6dbf0d80f3abd0e6960ef5d326057d3b68df810dcd321b681cf091c79c805b92b6182a5dfb50	\\x5bdae6164935a13ae38554f29333cec7ef2654031f64e35d93aaff4c41de4ddfa1d9705e288a143946ceb6428860651cbe8f4c1d0d7770e6ff2f6dc6a1abab53
47	2	20000000018	20000000019	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f36c7bfe5033098b5ecf4aa176e3fece86f094f65a2fa29546aecba8d615d24249c27b67e4efda9347c0b937d8e19782bfb421fb6804a124348181c6dbf0d80f3ab607c05a235b0e73c125eb0d658d45c0e6d4b8cea43cc041d306f73cf9192ed67a1d9705e288a143946ceb6428860651cbe8f4c1d0d7770e6ff2f6dc6a1abab53	\\x8534e842f7d0b01147326abd82d81ba2de558a8e1d94e21bae8d1e287f3200cf8cdd1e2b33742a5e9b9dd512b594d1b5ab6532cf12720510416f862b0dc6fac7
49	4	20000000020	20000000023	\\xe26508208768822d954656f5bc0f9616e381ccb7612689463273397788805f362c659707b806303331ce7f1b1d086d6c19562d2cec5d8a5e92cedb305343ed0a8cdd1e2b33742a5e9b9dd512b594d1b5ab6532cf12720510416f862b0dc6fac7	\\xd17a65049b12a8b33abdb856a0050ebd3b7c63472036dcd199f1efa76d7f4f8aebea1fba5ceda85222c6fb85fbbb3ae2b16b5c4954a1b75f460638944f7ee25eae64eab6082691d64f7a236ccab237311322dc9b996f6b4dc0829347d9df6069
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2acd5-252c-7f53-9abe-ea70ccfbd4b6	2026-12-25 10:52:59.564222+00	7	\N	ADMIN	enable	public.users	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
10	01a2acd5-252e-755c-819f-03d690593072	2026-12-25 10:52:59.566627+00	10	\N	DDL	ALTER TABLE	public.users	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
11	01a2acd5-252e-7257-ba3e-d1cd745dd60a	2026-12-25 10:52:59.566963+00	10	\N	DDL	ALTER TABLE	public.people	5d938486-a382-497b-bef4-2320de21bbe3	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
\.


--
-- Data for Name: spine_tenant_bindings; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_tenant_bindings (role, tenant) FROM stdin;
frozen_reader	acme
\.


--
-- Data for Name: notes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.notes (body) FROM stdin;
\.


--
-- Data for Name: people; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.people (id, org, name, email, pin, note, seen, gone, age) FROM stdin;
3	acme	Zoë	\N	SEKRET	\N	0	f	\N
1	acme	Anne	ann@example.com	SEKRET2	SEKRET	0	f	40
20	zenith	Bob	\N	\N	\N	0	t	\N
\.


--
-- Data for Name: things; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.things (id, title, price, ratio, doc, raw, tags, grid, bytes, day, made, took, ref, host, span, mood, size) FROM stdin;
1	Roman vase	1.500	0.1	{"a": 2}	{"k": 1}	{old,"a,b",NULL}	{{1,2},{3,4}}	\\x00ff	2024-02-29	2025-01-01 10:00:00.000001+00	1 mon 2 days 00:00:03	11111111-2222-4333-8444-555555555555	192.0.2.0/24	[1,5)	cross	(2.50,cm)
\.


--
-- Data for Name: carts; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.carts (id, owner) FROM stdin;
\.


--
-- Data for Name: north; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.north (region, id, total, password) FROM stdin;
\.


--
-- Data for Name: south; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.south (region, id, total, password) FROM stdin;
south	1	10.00	SEKRET
south	2	3	\N
\.


--
-- Data for Name: web_sessions; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.web_sessions (id) FROM stdin;
\.


--
-- Name: audit_log_seq; Type: SEQUENCE SET; Schema: audit; Owner: -
--

SELECT pg_catalog.setval('audit.audit_log_seq', 20000000024, true);


--
-- Name: audit_log_000001 audit_log_000001_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000001
    ADD CONSTRAINT audit_log_000001_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002 audit_log_000002_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000002
    ADD CONSTRAINT audit_log_000002_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003 audit_log_000003_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.audit_log_000003
    ADD CONSTRAINT audit_log_000003_pkey PRIMARY KEY (seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: things things_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.things
    ADD CONSTRAINT things_pkey PRIMARY KEY (id);


--
-- Name: people users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.people
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: carts carts_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.carts
    ADD CONSTRAINT carts_pkey PRIMARY KEY (id);


--
-- Name: sales sales_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.sales
    ADD CONSTRAINT sales_pkey PRIMARY KEY (region, id);


--
-- Name: north north_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.north
    ADD CONSTRAINT north_pkey PRIMARY KEY (region, id);


--
-- Name: south south_pkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.south
    ADD CONSTRAINT south_pkey PRIMARY KEY (region, id);


--
-- Name: audit_log_000001_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_action ON audit.audit_log_000001 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000001_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_actor ON audit.audit_log_000001 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000001_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_at ON audit.audit_log_000001 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000001_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_old_record ON audit.audit_log_000001 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000001_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_record ON audit.audit_log_000001 USING btree (table_name, record_id);


--
-- Name: audit_log_000001_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_request ON audit.audit_log_000001 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000001_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_structure ON audit.audit_log_000001 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000001_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_tenant ON audit.audit_log_000001 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000001_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_tx ON audit.audit_log_000001 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_action ON audit.audit_log_000002 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000002_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_actor ON audit.audit_log_000002 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000002_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_at ON audit.audit_log_000002 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000002_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_old_record ON audit.audit_log_000002 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000002_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_record ON audit.audit_log_000002 USING btree (table_name, record_id);


--
-- Name: audit_log_000002_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_request ON audit.audit_log_000002 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000002_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_structure ON audit.audit_log_000002 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000002_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_tenant ON audit.audit_log_000002 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000002_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_tx ON audit.audit_log_000002 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_action ON audit.audit_log_000003 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000003_actor; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_actor ON audit.audit_log_000003 USING btree (actor, seq) WITH (deduplicate_items=off) WHERE (actor IS NOT NULL);


--
-- Name: audit_log_000003_at; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_at ON audit.audit_log_000003 USING btree (at) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: audit_log_000003_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_old_record ON audit.audit_log_000003 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000003_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_record ON audit.audit_log_000003 USING btree (table_name, record_id);


--
-- Name: audit_log_000003_request; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_request ON audit.audit_log_000003 USING btree (request_id, seq) WITH (deduplicate_items=off) WHERE (request_id IS NOT NULL);


--
-- Name: audit_log_000003_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_structure ON audit.audit_log_000003 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000003_tenant; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_tenant ON audit.audit_log_000003 USING btree (tenant, seq) WITH (deduplicate_items=off) WHERE (tenant IS NOT NULL);


--
-- Name: audit_log_000003_tx; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_tx ON audit.audit_log_000003 USING btree (tx, seq) WITH (fillfactor='100', deduplicate_items=off);


--
-- Name: north_pkey; Type: INDEX ATTACH; Schema: shop; Owner: -
--

ALTER INDEX shop.sales_pkey ATTACH PARTITION shop.north_pkey;


--
-- Name: south_pkey; Type: INDEX ATTACH; Schema: shop; Owner: -
--

ALTER INDEX shop.sales_pkey ATTACH PARTITION shop.south_pkey;


--
-- Name: audit_log_000001 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000001 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000001 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: audit_log_000002 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000002 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000002 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: audit_log_000003 append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON audit.audit_log_000003 FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();

ALTER TABLE audit.audit_log_000003 ENABLE ALWAYS TRIGGER append_only;


--
-- Name: notes audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"bf19db54-87e4-49cb-8aff-95e379ca9302"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"5d938486-a382-497b-bef4-2320de21bbe3","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"69835d77-cbb3-4bed-be3e-443d58bc2ab4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"bf19db54-87e4-49cb-8aff-95e379ca9302"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"5d938486-a382-497b-bef4-2320de21bbe3","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"69835d77-cbb3-4bed-be3e-443d58bc2ab4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"bf19db54-87e4-49cb-8aff-95e379ca9302"}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"5d938486-a382-497b-bef4-2320de21bbe3","options":{"exclude":["note"],"redact":["pin"],"ignore":["seen"],"tenant_column":"org","soft_delete":"gone"}}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"69835d77-cbb3-4bed-be3e-443d58bc2ab4"}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"c2741ed1-48c1-4927-a2b9-4c86d326a9d8"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c2741ed1-48c1-4927-a2b9-4c86d326a9d8"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"c2741ed1-48c1-4927-a2b9-4c86d326a9d8"}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE INSERT OR TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f6eab716-dfa0-4448-b7a9-fe4e663ddeb2","options":{"redact":["password"]}}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts carts_owner_fkey; Type: FK CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.carts
    ADD CONSTRAINT carts_owner_fkey FOREIGN KEY (owner) REFERENCES public.people(id) ON DELETE CASCADE;


--
-- Name: FUNCTION spine_saved_policy(); Type: ACL; Schema: audit; Owner: -
--

REVOKE ALL ON FUNCTION audit.spine_saved_policy() FROM PUBLIC;


--
-- Name: FUNCTION spine_saved_schema_rules(); Type: ACL; Schema: audit; Owner: -
--

REVOKE ALL ON FUNCTION audit.spine_saved_schema_rules() FROM PUBLIC;


--
-- Name: audit_spine_follow; Type: EVENT TRIGGER; Schema: -; Owner: -
--

CREATE EVENT TRIGGER audit_spine_follow ON ddl_command_end
   EXECUTE FUNCTION audit.spine_ddl_end();

ALTER EVENT TRIGGER audit_spine_follow ENABLE ALWAYS;


--
-- PostgreSQL database dump complete
--


GRANT audit_tenant_reader TO frozen_reader;
