// The API's answers about one record or transaction. Only the type checker reads this file.

/** @import { Digits, Json, JsonObject } from "./json.js" */
/** @import { Entries, Names, Tally } from "./types.js" */

/** @typedef {{ table: string, record_id: string }} Key */

/**
 * Why a value is not simply known.
 * @typedef {"hidden" | "partly_hidden" | "erased" | "later" | "ignored" | "unknown" | "json_null"} Status
 */

/** @typedef {Record<string, Status | undefined>} Statuses By field. */

/**
 * @typedef {object} Blame
 * @property {string} field
 * @property {Json} value
 * @property {Status | null} status
 * @property {string | null} at
 * @property {string | null} actor
 * @property {Digits | null} seq
 * @property {boolean} imported
 */

/** @typedef {Entries & { cursor: string | null, note: string | null, own?: Digits[] }} HistoryPage */

/**
 * @typedef {object} About
 * @property {string} table
 * @property {string} record_id
 * @property {string | null} label
 * @property {boolean} is_dropped
 * @property {Digits} total
 * @property {Digits} children
 * @property {Blame[]} blame
 */

/** @typedef {HistoryPage & About} RecordHistory */
/** @typedef {{ seq: Digits, at: string, actor: string | null, op: string }} Stamp */

/**
 * @typedef {object} State
 * @property {boolean} exists
 * @property {JsonObject | null} values
 * @property {Statuses} fields
 * @property {boolean} complete
 * @property {string | null} note
 * @property {Stamp | null} entry
 * @property {Digits | null} earlier
 * @property {Digits | null} later
 * @property {Names} actors
 */

/** @typedef {Stamp & { version: JsonObject | null, fields: Statuses, complete: boolean }} Version */
/** @typedef {{ rows: Version[], next: string | null, note: string | null, actors: Names }} Versions */

/**
 * @typedef {object} Transaction
 * @property {Digits} tx
 * @property {Digits} entries
 * @property {string} first_at
 * @property {string} last_at
 * @property {{ table_name: string | null, op: string, count: Digits }[]} changes
 * @property {Tally[]} by_actor
 * @property {Tally[]} reasons
 * @property {{ table: string, rights: string[] }[]} needs
 * @property {{ table: string, field: string }[]} missing
 * @property {string | null} undo
 * @property {string | null} undo_preview
 * @property {Names} actors
 */

/**
 * @typedef {object} Undone
 * @property {Digits} seq
 * @property {string} table_name
 * @property {string | null} record_id
 * @property {string | null} undo
 * @property {string | null} conflict
 */

/**
 * What a revert or a restore did, or would do.
 * @typedef {object} Outcome
 * @property {Digits} total
 * @property {Digits} conflicts
 * @property {Undone[]} rows
 * @property {string | null} note
 * @property {Digits | null} tx
 */

export {};
