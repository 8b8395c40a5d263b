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
)
WITH (autovacuum_vacuum_threshold='0', autovacuum_vacuum_scale_factor='0', vacuum_index_cleanup='on');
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
10000000000	01a2d5b2-4fa0-717f-8ab7-aaa8f51d9716	2027-01-02 09:19:22.528825+00	10000000000	739	ADMIN	enable	public.things	f4ae7f8e-b331-403d-a462-ebac36e5a01b	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.things", "columns": [["id", "bigint"], ["title", "text"], ["price", "numeric"], ["ratio", "double precision"], ["doc", "jsonb"], ["raw", "json"], ["tags", "text[]"], ["grid", "integer[]"], ["bytes", "bytea"], ["day", "date"], ["made", "timestamp with time zone"], ["took", "interval"], ["ref", "uuid"], ["host", "inet"], ["span", "int4range"], ["mood", "public.mood"], ["size", "public.size"]], "options": {}}, "complete": true}	\\x64ba3aed788967aeb7258e26a217f563	\N	\N
10000000001	01a2d5b2-4fa3-7e1c-8ee8-00187c8edfd4	2027-01-02 09:19:22.531424+00	10000000000	739	ADMIN	enable	public.notes	7ba006c8-7b3b-4186-bbe1-c90f3338005f	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	47	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": [], "table": "public.notes", "columns": [["body", "text"]], "options": {}}, "complete": true}	\\x13f150addeae90b93f52a9ac649da95a	\N	\N
10000000002	01a2d5b2-4fa5-7875-adbb-467eed80b71d	2027-01-02 09:19:22.533577+00	10000000002	741	INSERT	\N	public.things	f4ae7f8e-b331-403d-a462-ebac36e5a01b	1	\N	\N	{"id": 1, "day": "2024-02-29", "doc": {"a": [1.0, {"b": null}]}, "raw": {"k": 1}, "ref": "11111111-2222-4333-8444-555555555555", "grid": [[1, 2], [3, 4]], "host": "192.0.2.0/24", "made": "2025-01-01T10:00:00.000001+00:00", "mood": "calm", "size": {"unit": "cm", "height": 2.50}, "span": "[1,5)", "tags": ["old", "a,b", null], "took": "1 mon 2 days 00:00:03", "bytes": "\\\\x00ff", "price": 1.50, "ratio": 0.1, "title": "Roman vase"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x37912b84ac6fe3132e2a6ab145101c18	\N	\N
10000000003	01a2d5b2-4fa5-74bf-81d0-5ab3a9ad094c	2027-01-02 09:19:22.533628+00	10000000002	741	INSERT	\N	public.things	f4ae7f8e-b331-403d-a462-ebac36e5a01b	9007199254740993	\N	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	1	\N	\N	\N	\\x8e3566fcba2119e4ed345e0b6f2f20c1	\N	\N
10000000004	01a2d5b2-4fa5-7394-bb6b-25d4e639664a	2027-01-02 09:19:22.533879+00	10000000002	741	INSERT	\N	public.notes	7ba006c8-7b3b-4186-bbe1-c90f3338005f	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x0640a255e46bad9ae818289af20a9419	\N	\N
10000000005	01a2d5b2-4fa5-7e10-906b-5d34028e8331	2027-01-02 09:19:22.533891+00	10000000002	741	INSERT	\N	public.notes	7ba006c8-7b3b-4186-bbe1-c90f3338005f	\N	\N	\N	{"body": "twice"}	ann	acme	req-1	stocktaking	2001:db8::1	{"via": "api"}	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\xd795641913e83cefb11a4d21182194f1	\N	\N
10000000006	01a2d5b2-4fa7-7465-bcbc-52ab7721080e	2027-01-02 09:19:22.535352+00	10000000006	743	ADMIN	enable_schema	\N	\N	\N	\N	\N	{"redact": ["%password%"], "schema": "shop", "except_tables": ["%_sessions"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	\N	\\x4453d01f36e73ad56c75d79760b6981e	\N	\N
10000000007	01a2d5b2-4fa9-75cf-9f63-61c2f01bd887	2027-01-02 09:19:22.537707+00	10000000006	743	ADMIN	enable	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	\N	\N	\N	{"redact": ["password"]}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["region", "id"], "table": "shop.sales", "columns": [["region", "text"], ["id", "integer"], ["total", "numeric"], ["password", "text"]], "options": {"redact": ["password"]}}, "complete": true}	\\xba6559cef9a7c55906bc9ea3a1b8da55	\N	\N
10000000008	01a2d5b2-4fac-729e-aad2-6f4d282c8a51	2027-01-02 09:19:22.540578+00	10000000006	743	DDL	CREATE TABLE	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	53	\N	\N	\N	\\x764bc25bff1ef60b9ad050dc51ff2e73	\N	\N
10000000009	01a2d5b2-4faf-7eab-bb10-4fe4c076dbfc	2027-01-02 09:19:22.543557+00	10000000006	743	DDL	CREATE TABLE	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	\N	\N	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	{"key": ["region", "id"], "table": "shop.sales", "columns": {"id": "integer", "total": "numeric", "region": "text", "password": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	79	\N	\N	\N	\\xcdc396b916a7a09a064bd6e063095ff5	\N	\N
10000000010	01a2d5b2-4fb1-702f-a69f-f82aff3d3b59	2027-01-02 09:19:22.545304+00	10000000010	745	INSERT	\N	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	["north", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5c988a33aa613a96a083d4160b2adc82	\N	\N
10000000011	01a2d5b2-4fb1-79cd-9611-3d5d74cbd8af	2027-01-02 09:19:22.545623+00	10000000010	745	INSERT	\N	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	["south", 2]	\N	\N	{"id": 2, "total": 2.5, "region": "south", "password": null}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x3b9e7bcb1f38b08796da90cdf6a3b1b0	\N	\N
10000000013	01a2d5b2-4fb3-7c74-89b4-927091c089ec	2027-01-02 09:19:22.547717+00	10000000013	749	UPDATE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	20	2	{"id": 2}	{"id": 20}	bob	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	{"org": "zenith", "gone": false, "name": "Bob", "seen": 0, "word": null, "email": null}	1	\N	\N	\N	\\xa3683f1f1bc3bf677bac99d5ca53274f	\N	\N
10000000014	01a2d5b2-4fb4-7ad3-8865-f699c709325e	2027-01-02 09:19:22.548425+00	10000000014	751	EVENT	login	user	\N	ann	\N	\N	{"factor": "key"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x5dcb6ff07a9678a243e659ffc5d42dba	\N	\N
10000000015	01a2d5b2-4fdd-7d70-b784-085c5d1ab3fc	2020-01-01 00:00:00+00	10000000015	\N	UPDATE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	1	\N	{"name": "An"}	{"name": "Ann"}	carol	\N	\N	\N	\N	\N	\N	\N	\N	\N	old_log	a-1	f	\N	\N	\N	3	\N	\N	\N	\\xc73f52c4853f11d10ebef726e2732fb1	\N	\N
10000000016	01a2d5b2-4fdf-72fd-aabd-b1762c764a4a	2027-01-02 09:19:22.591476+00	10000000015	753	ADMIN	import	\N	\N	\N	\N	\N	{"source": "old_log", "entries": 1}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	\N	\N	\\x91ecb2fac2dc84d936d196d4b1c0f904	\N	\N
10000000018	01a2d5b2-4fe4-71de-8c5f-09cd12c8f83b	2027-01-02 09:19:22.596421+00	10000000018	757	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012, 10000000017], "fields": ["value:email"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x07c8a8deaae77bdaa94f53eb38dca765	\N	\N
10000000017	01a2d5b2-4fe0-7431-94a4-4deb7be1bad1	2027-01-02 09:19:22.592551+00	10000000017	755	UPDATE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	3	\N	\N	\N	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018], "salts": {"column:seed": "d4462f9b0f9f5c1de411f36ba5c69841", "column:tenant": "33192fe390f374ff9138ab8e8770ce84", "column:db_role": "f3ff77fd12966a11fd1c3015c78a744c", "column:db_user": "625efd43453f8ee20873843ccf767497", "column:record_id": "40239122e8965cdb195586e6e5fd73e5"}, "version": 2, "commitments": {"value:email": "a7d430d92cbeff79d529531ad6fe9908dd431580b2b24677041d1607d8572e49"}}	\N
10000000019	01a2d5b2-4fe8-7f74-bbb0-c8cf2069248c	2027-01-02 09:19:22.60002+00	10000000019	759	ADMIN	erase	\N	\N	\N	\N	\N	{"erased": [{"seqs": [10000000012], "fields": ["column:actor"]}]}	\N	\N	\N	request 1	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xcd73b6f8037606a7e1599d56a071ea50	\N	\N
10000000012	01a2d5b2-4fb2-7c36-aa87-78afcf67caae	2027-01-02 09:19:22.546923+00	10000000012	747	INSERT	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	3	\N	\N	{"id": 3, "org": "acme", "gone": false, "name": "Zoë", "seen": 0, "word": "[redacted]"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	t	\N	\N	\N	1	\N	\N	\N	\N	{"by": [10000000018, 10000000019], "salts": {"value:id": "f01524cd5ffa4d32fb3d512982fd41b2", "value:org": "5d062511382db12051010ba7072b69c3", "value:gone": "355c36151f9f4908a64adba4f8d9b23e", "value:name": "1f1c3142f43240c9c4be99663ae5238c", "value:seen": "9eb50a33172e25c8f4d083d8d4611994", "value:word": "2dab0a348270a9cf36a3469b3bf3d147", "column:seed": "ae6e31cfa52ebf0ab229a03dfc8502b8", "column:tenant": "e8b7451b1ad6e2a11bfd0de3e03d4081", "column:db_role": "72e6a7cc4c1bfdfb589fa44f13eda325", "column:db_user": "77c25aaed939089fa6a5cc0690221ad3", "column:record_id": "db5f749aa0358167eb17e679b258f54a"}, "version": 2, "commitments": {"value:email": "d8fd62a1a91a25587aadcf002f8d63117debd81dec6543a7ec17ebb8588da998", "column:actor": "020683414cd20f5ebb5f6c7fbda5f36ee69b08507c90f9e5826412f1eca58807"}}	\N
\.


--
-- Data for Name: audit_log_000002; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.audit_log_000002 (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
20000000000	01a2d5b2-506e-7f1e-b440-f18ac38a65f4	2027-01-02 09:19:22.734262+00	20000000000	768	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 0, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xeec7990f6a8797f4f40bf14ab3905d06	\N	\N
20000000001	01a2d5b2-506f-779b-bee8-80700bda8a7d	2027-01-02 09:19:22.735384+00	20000000001	769	ADMIN	archive	\N	\N	\N	\N	\N	{"segment": 1, "location": "/srv/audit"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\xc39d7b8105a49c45dde9870dd9c7be37	\N	\N
20000000002	01a2d5b2-5075-7bf2-aa9b-e1c044644db2	2027-01-02 09:19:22.741995+00	20000000002	770	ADMIN	prune	\N	\N	\N	\N	\N	{"entries": 12, "segments": ["audit.audit_log_000000"], "through_seq": 9999999999}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	7	\N	\N	\N	\\x51c9ce7a86a0d5b1cb3e597c3cf7be82	\N	\N
20000000003	01a2d5b2-507b-7244-aff4-143b05c35205	2027-01-02 09:19:22.747805+00	20000000003	771	DDL	ALTER TABLE	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "word": "text", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	9	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "renamed": {"word": "pin"}}	\\x00d825a7d955c93d4d4c0a647b315266	\N	\N
20000000004	01a2d5b2-507f-7bb2-9a64-d6c27aed9f14	2027-01-02 09:19:22.751074+00	20000000003	771	DDL	ALTER TABLE	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	13	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}}	\\x1ee9b23a5d225ae825a8b9c91cf93abc	\N	\N
20000000005	01a2d5b2-5081-7967-bffd-64741b2c9e63	2027-01-02 09:19:22.753259+00	20000000005	773	UPDATE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	1	\N	{"age": null, "pin": "[redacted]", "name": "Ann"}	{"age": 40, "pin": "[redacted]", "name": "Anne"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	{"pin": true}	\N	1	\N	\N	\N	\\x9a39eaea6bc1e7935b98d1eaabe5604a	\N	\N
20000000006	01a2d5b2-5081-7c2d-8237-fdc85332a5ef	2027-01-02 09:19:22.75397+00	20000000006	775	UPDATE	soft_delete	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	20	\N	{"gone": false}	{"gone": true}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x51532d7c6a3ab7e767c290ba595ec05e	\N	\N
20000000007	01a2d5b2-5083-7ef4-8b14-aee381f6f80e	2027-01-02 09:19:22.75547+00	20000000007	777	UPDATE	\N	public.things	f4ae7f8e-b331-403d-a462-ebac36e5a01b	1	\N	{"doc": {"a": [1.0, {"b": null}]}, "mood": "calm", "price": 1.50}	{"doc": {"a": 2}, "mood": "cross", "price": 1.500}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7ff4dc98859dad9c8665456721ccd077	\N	\N
20000000008	01a2d5b2-5084-7708-b44f-9ff2a7c50c8c	2027-01-02 09:19:22.756426+00	20000000008	779	DELETE	\N	public.things	f4ae7f8e-b331-403d-a462-ebac36e5a01b	9007199254740993	\N	{"id": 9007199254740993, "day": "infinity", "doc": null, "raw": null, "ref": null, "grid": [7, 8], "host": "::1", "made": "-infinity", "mood": null, "size": null, "span": "empty", "tags": [], "took": "00:00:00", "bytes": "\\\\x", "price": "NaN", "ratio": 0, "title": "\\"Zoë\\"\\t\\\\\\n🏺"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	{"doc": "null", "raw": "null", "grid": "[0:1]={7,8}", "ratio": "-0"}	\N	\N	1	\N	\N	\N	\\xb63ad558ca501d56abaac8d3d57d3ca1	\N	\N
20000000009	01a2d5b2-5085-73c4-8ad1-e558165bbc7a	2027-01-02 09:19:22.757701+00	20000000009	781	DELETE	\N	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	["north", 1]	\N	{"id": 1, "total": 10.00, "region": "north", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xaff2f98aa7c4b54e088614105e855fa7	\N	\N
20000000010	01a2d5b2-5086-78e8-ba84-1dc64038cca9	2027-01-02 09:19:22.758018+00	20000000009	781	INSERT	\N	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	["south", 1]	\N	\N	{"id": 1, "total": 10.00, "region": "south", "password": "[redacted]"}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xc3e11147a1739592d67658ffdd84850a	\N	\N
20000000011	01a2d5b2-508a-71e4-b872-ae03d7172b27	2027-01-02 09:19:22.762218+00	20000000011	783	DDL	CREATE TRIGGER	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE public.count_up, fires: origin"}}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	5	\N	\N	\N	\\x268557c8a27c91ede766f21f17b350d7	\N	\N
20000000012	01a2d5b2-508b-782b-bb65-8d52c8209417	2027-01-02 09:19:22.7631+00	20000000011	783	UPDATE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	4	\N	{"age": null}	{"age": 1}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	9	7	\N	\N	\\xeeaae11c23967f6ce3cf3a3d7a3e081c	\N	\N
20000000013	01a2d5b2-508b-7856-9563-929fe2de6dce	2027-01-02 09:19:22.763163+00	20000000011	783	INSERT	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	4	\N	\N	{"id": 4, "age": null, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	8	\N	\N	\N	\\xb6aa50e3f4299b24e8bbed0887e409a1	\N	\N
20000000014	01a2d5b2-508e-7814-96a7-2b0b7f316ed7	2027-01-02 09:19:22.766493+00	20000000011	783	DDL	DROP FUNCTION	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {"A_first": "AFTER INSERT FOR EACH ROW EXECUTE 16734, fires: origin"}}	{"key": ["id"], "table": "public.people", "columns": {"id": "integer", "age": "integer", "org": "text", "pin": "text", "gone": "boolean", "name": "text", "note": "text", "seen": "integer", "email": "text"}, "triggers": {}}	\N	\N	\N	\N	\N	\N	postgres	postgres	signup	eu-1	\N	\N	f	\N	\N	\N	15	\N	\N	\N	\\xe52f14887ad4157ec971ff3bd8de7900	\N	\N
20000000015	01a2d5b2-5094-7950-a9db-f9d9b56e407f	2027-01-02 09:19:22.772652+00	20000000015	785	ADMIN	enable	shop.carts	ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	23	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "shop.carts", "columns": [["id", "integer"], ["owner", "integer"]], "options": {}, "references": [{"parent": "public.people", "columns": ["owner"], "parent_columns": ["id"]}]}, "complete": true}	\\xa1b81d97510517e7e1dd4292cdf0b03c	\N	\N
20000000016	01a2d5b2-5095-76c8-b265-0ab82bb4eda1	2027-01-02 09:19:22.773367+00	20000000015	785	INSERT	\N	shop.carts	ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1	1	\N	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	25	\N	\N	\N	\\x3f227e90acc11a241d5c46c34b571fe5	\N	\N
20000000017	01a2d5b2-5096-718e-8424-8800d403ea50	2027-01-02 09:19:22.774752+00	20000000017	787	DELETE	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	4	\N	{"id": 4, "age": 1, "org": "zenith", "pin": null, "gone": null, "name": "Dee", "seen": null, "email": null}	\N	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x4f5d3dea49f84c111cb965535cd95383	\N	\N
20000000018	01a2d5b2-5096-7a17-b9f5-a4103f90cd6a	2027-01-02 09:19:22.774968+00	20000000017	787	DELETE	\N	shop.carts	ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1	1	\N	{"id": 1, "owner": 4}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	3	\N	1	\N	\\xf22aa8239542931878a0b7e3eb3e80a5	\N	\N
20000000019	01a2d5b2-5097-77e2-93c8-1b18be8c3934	2027-01-02 09:19:22.775795+00	20000000019	789	TRUNCATE	\N	public.notes	7ba006c8-7b3b-4186-bbe1-c90f3338005f	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x6e87eb120113449f9c3ad8e8206561c9	\N	\N
20000000020	01a2d5b2-5097-7d77-a146-20334dd95f30	2027-01-02 09:19:22.775811+00	20000000019	789	TRUNCATE	\N	public.notes	7ba006c8-7b3b-4186-bbe1-c90f3338005f	\N	\N	{"body": "twice"}	\N	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xa38871b688d6e887176ac0cb716057e1	\N	\N
20000000021	01a2d5b2-5099-7e0d-b35d-90a56b9889a7	2027-01-02 09:19:22.777784+00	20000000021	791	SNAPSHOT	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	3	\N	\N	{"id": 3, "age": null, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Zoë", "seen": 0, "email": null}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xd118ec95b12c383e866b44a039f0be7c	\N	\N
20000000022	01a2d5b2-5099-74e9-9ea3-9ad0c4ad3696	2027-01-02 09:19:22.777804+00	20000000021	791	SNAPSHOT	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	1	\N	\N	{"id": 1, "age": 40, "org": "acme", "pin": "[redacted]", "gone": false, "name": "Anne", "seen": 0, "email": "ann@example.com"}	\N	acme	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x0a42b284cceb58dd26e98e69b1fcd63a	\N	\N
20000000023	01a2d5b2-5099-75cf-bcb3-f1f0dba52d81	2027-01-02 09:19:22.777812+00	20000000021	791	SNAPSHOT	\N	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	20	\N	\N	{"id": 20, "age": null, "org": "zenith", "pin": null, "gone": true, "name": "Bob", "seen": 0, "email": null}	\N	zenith	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\xbb7ce95db5868cc4cab511dd902a7ede	\N	\N
20000000024	01a2d5b2-509a-7993-8d62-af56f7710b19	2027-01-02 09:19:22.778198+00	20000000021	791	ADMIN	snapshot	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	\N	{"rows": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["pin", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"], ["age", "integer"]], "options": {"absent": ["word"], "ignore": ["seen"], "redact": ["pin", "word"], "exclude": ["note"], "vacated": ["word"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\\x9a1f44ece784b403c8ffd73d3258dee5	\N	\N
20000000025	01a2d5b2-5121-7e16-b49a-a56e0b158981	2027-01-02 09:19:22.913072+00	20000000025	798	UPDATE	\N	shop.sales	71b74a43-f676-426c-a708-fd57e405600d	["south", 2]	\N	{"total": 2.5}	{"total": 3}	\N	\N	\N	\N	\N	\N	postgres	postgres	\N	eu-1	\N	\N	f	\N	\N	\N	1	\N	\N	\N	\\x7c72ab5aeb4635e98d8f491611895ac6	\N	\N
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
/srv/audit	{0,1}	10000000019
\.


--
-- Data for Name: spine_commits; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_commits (tx, written, at, prepared, xid) FROM stdin;
\.


--
-- Data for Name: spine_consumers; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_consumers (name, "position", advanced_at) FROM stdin;
warehouse	13	2027-01-02 09:19:22.517369+00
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
10000000015	0	old_log	
10000000015	3985254397661519787	old_log	a-1
\.


--
-- Data for Name: spine_origin; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_origin (origin) FROM stdin;
audit_spine/67947655-8fa2-46f9-b3bd-c6bd625752e9
\.


--
-- Data for Name: spine_prunes; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_prunes (through_seq, earliest) FROM stdin;
9999999999	2027-01-02 09:19:22.510307+00
\.


--
-- Data for Name: spine_restarts; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_restarts (at) FROM stdin;
\.


--
-- Data for Name: spine_seals; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_seals (first_index, size, first_seq, last_seq, frontier, nodes, version) FROM stdin;
0	5	2	6	\\x	\\x3877a21ce81c3cad8233de8e2196817f6e24a056e482ceb1c0470139fb245e472cd2f3976e30daeff9d8e2bdceb87b485c4d57495eaad6a1570677ed7b97390d	2
5	1	7	7	\\x3877a21ce81c3cad8233de8e2196817f6e24a056e482ceb1c0470139fb245e472cd2f3976e30daeff9d8e2bdceb87b485c4d57495eaad6a1570677ed7b97390d	\\x5e3c4250c79528afdca72d77b6896a0b6e5f5402372d7fe28f9e11c4dca80322	2
6	2	8	9	\\x3877a21ce81c3cad8233de8e2196817f6e24a056e482ceb1c0470139fb245e4752ae071af21c15d86bdcc090fa8124d1cff770939020df4913d1025d71e90c94	\\x279de039c9fe91067ec82b0a47ff26145be63cb58639943db3e31b2aae9be65c	2
8	4	10	13	\\xbf7f57f428e0d54863a586f76bcf851e94fc87d6423ef54877ef8562d4998087	\\xea24b5fbba82f706412524e116ebccbe0cc9ecab390797e0ca9f343b0b3d3358	2
12	2	10000000000	10000000001	\\xbf7f57f428e0d54863a586f76bcf851e94fc87d6423ef54877ef8562d4998087ea24b5fbba82f706412524e116ebccbe0cc9ecab390797e0ca9f343b0b3d3358	\\xe5e122d60a25a40cd2e9108652042ea6db67ea4c3e76d1bb157b54dfe972b823	2
14	4	10000000002	10000000005	\\xbf7f57f428e0d54863a586f76bcf851e94fc87d6423ef54877ef8562d4998087ea24b5fbba82f706412524e116ebccbe0cc9ecab390797e0ca9f343b0b3d3358e5e122d60a25a40cd2e9108652042ea6db67ea4c3e76d1bb157b54dfe972b823	\\x20c2e65eeb8fdbb84db6a9212e94dd05243314eec0e8912f86451f75f21c69b0bb6611a5ee31673423f3540fddb5b0e1403ff573b949e82e63493ff6fbd54ab2	2
18	4	10000000006	10000000009	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a5bb6611a5ee31673423f3540fddb5b0e1403ff573b949e82e63493ff6fbd54ab2	\\xd2d257106ef82639c854c73724847d89daec75ab0fe99bcccf2cddcbc135ccf723b0f72741b830c3d8d4a4edc629fb931b58c0cfa72fbce5928aa125ba53db58	2
22	2	10000000010	10000000011	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a5f13da8e8c04ae9ce08564cb1dcf68103b8659edaeadc1dbd9d97d0fdfa542eed23b0f72741b830c3d8d4a4edc629fb931b58c0cfa72fbce5928aa125ba53db58	\\xcb3e1246e8869e7b1e141c97c0892260497917408724d17c7e332d4644fe5db5	2
24	1	10000000012	10000000012	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb480	\\x6dfffbdf19d525caa4994d9445502633b9c42dc5e2cf99e6d53141c9f8662347	2
25	1	10000000013	10000000013	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb4806dfffbdf19d525caa4994d9445502633b9c42dc5e2cf99e6d53141c9f8662347	\\x07dff56ea1c6ee23e815f1ddc3c592c8c1f073e7b09909c493b2622bc1ba10ed	2
26	1	10000000014	10000000014	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb4803f21743692c046971f24167b3cf5de3007efa477d8ecade232428a208bce0306	\\x55263929c7b3ab65bb92c6f9ee667fbc54257fe5f6229ff8d44c7b7c33cf4882	2
27	2	10000000015	10000000016	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb4803f21743692c046971f24167b3cf5de3007efa477d8ecade232428a208bce030655263929c7b3ab65bb92c6f9ee667fbc54257fe5f6229ff8d44c7b7c33cf4882	\\xd9ee54ff605347eb059e1323b7ea5efb840a4fa770a40a5ac2fb6f68fc32d654b867afb4c2bc3936bf0abbfc34a75d923d865bc8d6204c3092be09cdb6578c4f	2
29	1	10000000017	10000000017	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb480fdbe02328f18af39167cd81337fe915e5477901d2881a3c0ee54471437a11d30b867afb4c2bc3936bf0abbfc34a75d923d865bc8d6204c3092be09cdb6578c4f	\\x65373be32340bdc1af6fff43a6de576f202055c9de62fbf2a1796755b21f2598	2
30	1	10000000018	10000000018	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb480fdbe02328f18af39167cd81337fe915e5477901d2881a3c0ee54471437a11d30deb84fdac97713755f39f8c7e502df73ba65165843eed448b9435278e5b16c5d	\\xf9384a030ea41de23363f13af87a5feb3b858be00c1476e6d9fbe2e58687bea1	2
31	1	10000000019	10000000019	\\x03e42c58fe111773e22251027812350a9b0a20b29c26cc77d0950ef5d9da96a50d5e906c008c6a626d1eecfa334fcc28a2c1e075cfd7b934678bfbdd0f8fb480fdbe02328f18af39167cd81337fe915e5477901d2881a3c0ee54471437a11d30deb84fdac97713755f39f8c7e502df73ba65165843eed448b9435278e5b16c5df9384a030ea41de23363f13af87a5feb3b858be00c1476e6d9fbe2e58687bea1	\\x591320ef0c50c62cf5a8ffbf5a1f41596c01ae375d53333714c408c365dd7824	2
32	5	20000000000	20000000004	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9	\\xf15fec39c0ae5fe0dc9668ff3428f72310d481fb70febfdcf662dc48c890f837773f7e4c79615b2d44408f6cb34952fe7b731a6293cc3bdd5b173320f4cb372d	2
37	1	20000000005	20000000005	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f15fec39c0ae5fe0dc9668ff3428f72310d481fb70febfdcf662dc48c890f837773f7e4c79615b2d44408f6cb34952fe7b731a6293cc3bdd5b173320f4cb372d	\\x97e9556de3491db0471c7b2e54153cdacce804e801e8680ecd62bd896752ab2a	2
38	1	20000000006	20000000006	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f15fec39c0ae5fe0dc9668ff3428f72310d481fb70febfdcf662dc48c890f8374ab9c79af395da20f92b3f191385829ea47f1ba8730e75d800f0484ff8bfe939	\\xe5944d90026b660d867c55e160b844bb84cbb61f9423ebb088071ee948d86e48	2
39	1	20000000007	20000000007	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f15fec39c0ae5fe0dc9668ff3428f72310d481fb70febfdcf662dc48c890f8374ab9c79af395da20f92b3f191385829ea47f1ba8730e75d800f0484ff8bfe939e5944d90026b660d867c55e160b844bb84cbb61f9423ebb088071ee948d86e48	\\xbb2c0e49673c5d22b2e0dcf900ae26be4c5b306bb6836384a82c81b2400695b2	2
40	1	20000000008	20000000008	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee97461d1b24f450bc75c5602de239c3db6622c6378987775ded3e7be630bc90408	\\x548e6dd8a146cdb3a6105c6e254144bcf40def022624c3ad9edbd55555c4ddcb	2
41	2	20000000009	20000000010	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee97461d1b24f450bc75c5602de239c3db6622c6378987775ded3e7be630bc90408548e6dd8a146cdb3a6105c6e254144bcf40def022624c3ad9edbd55555c4ddcb	\\xe2b98cea4d5ea41094a7643b1e21008751311c9eb2e6ddd9fcf14a068f35ec5888c177eb6e80e1b33f615c82caa62b0ddd51096807f8f4704b2093a9d4f42db8	2
43	4	20000000011	20000000014	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee97461d1b24f450bc75c5602de239c3db6622c6378987775ded3e7be630bc904081581ac57c2f0a5b026fd0ed09b4d9cb71b1e1b8b84ed66d0d28fecf44138f53288c177eb6e80e1b33f615c82caa62b0ddd51096807f8f4704b2093a9d4f42db8	\\xd8438dab1cb9907356958cd45bfeef79c8c53f08dd8077c032d9ba6c5dcaac65915bd4a38cf4bd81ec923b88cd767816275963e4fa681fc4dc7a676cb472a6168831dc69aa8809f7c2f4e9383c03e5846df726f95fe23feaa27b4058e50a00b7	2
47	2	20000000015	20000000016	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee97461d1b24f450bc75c5602de239c3db6622c6378987775ded3e7be630bc904089ded088172aa9f9dcc25fac704c6b82ae9fe4d2d4749a7eb702b2fa50144fbc3915bd4a38cf4bd81ec923b88cd767816275963e4fa681fc4dc7a676cb472a6168831dc69aa8809f7c2f4e9383c03e5846df726f95fe23feaa27b4058e50a00b7	\\x7ca35985a331f5e040e87ff3e6c24640e83187fe171b1e2d7e67e7340096ad341bdeefb06e0a51f1443b4e10040cf4b27db5e22d6ade2b23f86a9129b8dcc181	2
49	2	20000000017	20000000018	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f676ff2b3e75c820c944582c4fbc784517d703a79e1410b9caebb497df2ecf241bdeefb06e0a51f1443b4e10040cf4b27db5e22d6ade2b23f86a9129b8dcc181	\\x8ea88eb45c312de276234adf5713bfc28eb22fb335f82ea9e924a21eaf3fbc41455edc8ecb156b3e3a27e9793ae518418460ffb732e703bf40c4690571757dd4	2
51	2	20000000019	20000000020	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f676ff2b3e75c820c944582c4fbc784517d703a79e1410b9caebb497df2ecf24cba13a7fcd94fd9846ebc1db756fcfe5fbbfcad759408f42c70569b5fe01848b455edc8ecb156b3e3a27e9793ae518418460ffb732e703bf40c4690571757dd4	\\x4e4b59dfcdc3d3f65f09b453a690cd19f52d0eecef7fa408e18e751dca0547b84964ade03a08c3b718d813c90ef419f2656d1cf734d7525d295143e422e2e82b	2
53	4	20000000021	20000000024	\\x842e7004ebb819235363ffd9c81c125d96664f16c75f31eb8bcb4f53a91b9ee9f676ff2b3e75c820c944582c4fbc784517d703a79e1410b9caebb497df2ecf2418c0652f125851daf52d108b64b330c5fb834e44f5caeb2a2241b0bfd76a33fa4964ade03a08c3b718d813c90ef419f2656d1cf734d7525d295143e422e2e82b	\\xdd18d934ff41655b7865a92a7a821b6726e4ff7addecb0b3e78c7283ec23e238d1ab35346dc65d41738de0d96781480225a6e6be9e2c7f232ce0eafa2de74433d3ff6fbda71700af55beb2e7da4bf8f3101cf51954c9f8abff6f0d300e0e580a	2
\.


--
-- Data for Name: spine_secret; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_secret (key) FROM stdin;
\\x13b39f8a438840b98beaa37d90ee7b2e21440cfabced4c76af747d968e6bfb10
\.


--
-- Data for Name: spine_structures; Type: TABLE DATA; Schema: audit; Owner: -
--

COPY audit.spine_structures (seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, old_values, new_values, actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, source, source_id, erased, old_exact, new_exact, unchanged, step, prior_step, cause_step, structure, seed, erasure, extra) FROM stdin;
7	01a2d5b2-4f83-7749-8eed-5a268d95346d	2027-01-02 09:19:22.49967+00	7	\N	ADMIN	enable	public.users	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	27	\N	\N	{"gap": {"kind": "capture", "cause": "auditing began later"}, "after": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "complete": true}	\N	\N	\N
12	01a2d5b2-4f8b-7cc8-a42b-29ecbe2c403e	2027-01-02 09:19:22.507254+00	10	\N	DDL	ALTER TABLE	public.users	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	3	\N	\N	{"after": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["junk", "integer"], ["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "dropped": ["junk"]}	\N	\N	\N
13	01a2d5b2-4f8e-79a8-9c9f-728bfb0cd62d	2027-01-02 09:19:22.510307+00	10	\N	DDL	ALTER TABLE	public.people	6c242fc2-edc8-40dd-bb66-a4dcfffd5a98	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	f	\N	\N	\N	7	\N	\N	{"after": {"key": ["id"], "table": "public.people", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}, "before": {"key": ["id"], "table": "public.users", "columns": [["id", "integer"], ["org", "text"], ["name", "text"], ["email", "text"], ["word", "text"], ["note", "text"], ["seen", "integer"], ["gone", "boolean"]], "options": {"ignore": ["seen"], "redact": ["word"], "exclude": ["note"], "soft_delete": "gone", "tenant_column": "org"}}}	\N	\N	\N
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

SELECT pg_catalog.setval('audit.audit_log_seq', 20000000026, false);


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
-- Name: audit_log_000001_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_former_parent ON audit.audit_log_000001 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000001_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_old_record ON audit.audit_log_000001 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000001_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_parent ON audit.audit_log_000001 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


--
-- Name: audit_log_000001_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_record ON audit.audit_log_000001 USING btree (record_id, table_name);


--
-- Name: audit_log_000001_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_span ON audit.audit_log_000001 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000001_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000001_structure ON audit.audit_log_000001 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000002_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_action ON audit.audit_log_000002 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000002_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_former_parent ON audit.audit_log_000002 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000002_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_old_record ON audit.audit_log_000002 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000002_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_parent ON audit.audit_log_000002 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


--
-- Name: audit_log_000002_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_record ON audit.audit_log_000002 USING btree (record_id, table_name);


--
-- Name: audit_log_000002_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_span ON audit.audit_log_000002 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000002_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000002_structure ON audit.audit_log_000002 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


--
-- Name: audit_log_000003_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_action ON audit.audit_log_000003 USING btree (action, seq) WITH (deduplicate_items=off) WHERE (action IS NOT NULL);


--
-- Name: audit_log_000003_former_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_former_parent ON audit.audit_log_000003 USING btree (((extra ->> 'former_parent'::text))) WHERE ((extra ->> 'former_parent'::text) IS NOT NULL);


--
-- Name: audit_log_000003_old_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_old_record ON audit.audit_log_000003 USING btree (old_record_id) WHERE (old_record_id IS NOT NULL);


--
-- Name: audit_log_000003_parent; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_parent ON audit.audit_log_000003 USING btree (((extra ->> 'parent'::text))) WHERE ((extra ->> 'parent'::text) IS NOT NULL);


--
-- Name: audit_log_000003_record; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_record ON audit.audit_log_000003 USING btree (record_id, table_name);


--
-- Name: audit_log_000003_span; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_span ON audit.audit_log_000003 USING brin (tx, at) WITH (pages_per_range='32');


--
-- Name: audit_log_000003_structure; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX audit_log_000003_structure ON audit.audit_log_000003 USING btree (table_id, seq) WHERE (structure IS NOT NULL);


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

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.notes FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"7ba006c8-7b3b-4186-bbe1-c90f3338005f","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: people audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.people FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"6c242fc2-edc8-40dd-bb66-a4dcfffd5a98","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: things audit_spine_row; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON public.things FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"f4ae7f8e-b331-403d-a462-ebac36e5a01b","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: notes audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"7ba006c8-7b3b-4186-bbe1-c90f3338005f","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: people audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c242fc2-edc8-40dd-bb66-a4dcfffd5a98","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: things audit_spine_truncated; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f4ae7f8e-b331-403d-a462-ebac36e5a01b","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: notes zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.notes FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"7ba006c8-7b3b-4186-bbe1-c90f3338005f","is_screened":true}');

ALTER TABLE public.notes ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: people zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.people FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"6c242fc2-edc8-40dd-bb66-a4dcfffd5a98","options":{"exclude":["note"],"redact":["pin","word"],"ignore":["seen"],"absent":["word"],"vacated":["word"],"tenant_column":"org","soft_delete":"gone"},"is_screened":true}');

ALTER TABLE public.people ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: things zz_audit_spine_before; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON public.things FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"f4ae7f8e-b331-403d-a462-ebac36e5a01b","is_screened":true}');

ALTER TABLE public.things ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: carts audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.carts FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: north audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.north FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: south audit_spine_row; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_row AFTER INSERT OR DELETE OR UPDATE ON shop.south FOR EACH ROW EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_row;


--
-- Name: carts audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: north audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: sales audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: south audit_spine_truncated; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER audit_spine_truncated AFTER TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.south ENABLE ALWAYS TRIGGER audit_spine_truncated;


--
-- Name: carts zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.carts FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"ecd87f1d-2488-4a1b-9cbe-c0ea6dd8d8a1","is_screened":true}');

ALTER TABLE shop.carts ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: north zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.north FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.north ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: sales zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.sales FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

ALTER TABLE shop.sales ENABLE ALWAYS TRIGGER zz_audit_spine_before;


--
-- Name: south zz_audit_spine_before; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER zz_audit_spine_before BEFORE TRUNCATE ON shop.south FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_capture('{"id":"71b74a43-f676-426c-a708-fd57e405600d","options":{"redact":["password"]},"is_screened":true}');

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
