CREATE EXTENSION hstore;
CREATE TYPE mood AS ENUM ('calm', 'yes', 'off');

CREATE TABLE samples (
  id bigserial PRIMARY KEY,
  name varchar, code char(4), body text,
  small smallint, whole integer DEFAULT 5, large bigint,
  ratio double precision, weight real, price numeric(12, 2), amount numeric, fee money,
  sold boolean DEFAULT false,
  due date, opens time, seen_at timestamp(6), sent_at timestamptz, lasts interval,
  bytes bytea, uid uuid, host inet, network cidr, mood mood, place point,
  document json, details jsonb, labels hstore,
  tags text[], counts integer[], prices numeric(8, 2)[], moments timestamp[],
  seats int4range, stay daterange,
  status integer DEFAULT 0, tier varchar,
  options text, extras text, settings text,
  created_at timestamp(6) NOT NULL, updated_at timestamp(6) NOT NULL
);
CREATE TABLE notes (
  id bigserial PRIMARY KEY,
  above text, password_digest text, below text, diagnosis text, last text, n text, "on" text
);
CREATE TABLE profiles (id bigserial PRIMARY KEY, name text, prefs jsonb, vault jsonb, card text);
CREATE TABLE vehicles (id bigserial PRIMARY KEY, type varchar, name text, diagnosis text);
CREATE TABLE articles (id bigserial PRIMARY KEY, title text, updated_at timestamp(6));
CREATE TABLE drafts (id bigserial PRIMARY KEY, title text, body text, views integer);

CREATE TABLE admins (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE billing_invoices (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE quizzes (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE people (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE analyses (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE sheep (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE sms_messages (id bigserial PRIMARY KEY, name text, diagnosis text);
CREATE TABLE tbl_cust (id bigserial PRIMARY KEY, name text, diagnosis text);
