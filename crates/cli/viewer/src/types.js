// The API's answers, as json.js parses them. Only the type checker reads this file.

/** @import { Digits, Json, JsonObject } from "./json.js" */

/**
 * @typedef {object} Entry
 * @property {Digits} seq
 * @property {Digits} tx
 * @property {string} id
 * @property {string} at
 * @property {string} op
 * @property {string | null} action
 * @property {string | null} table_name
 * @property {string | null} record_id
 * @property {string | null} old_record_id
 * @property {Json} old_values
 * @property {Json} new_values
 * @property {JsonObject | null} old_exact
 * @property {JsonObject | null} new_exact
 * @property {string | null} actor
 * @property {string | null} tenant
 * @property {string | null} request_id
 * @property {string | null} reason
 * @property {string | null} ip
 * @property {JsonObject | null} metadata
 * @property {string | null} db_user
 * @property {string | null} db_role
 * @property {string | null} application
 * @property {string | null} node
 * @property {string | null} source
 * @property {string | null} source_id
 * @property {boolean} erased
 * @property {(string | Digits)[][]} changed The paths at which the values differ.
 * @property {(string | Digits)[][]} hidden The paths whose "[redacted]" is the log's own mark.
 */

/** @typedef {Record<string, string>} Names People's names, by actor. */
/** @typedef {{ name: string | null, count: Digits }} Tally */
/** @typedef {{ entries: Entry[], next: string | null, actors: Names, own?: Digits[] }} Entries */
/** @typedef {Entries & { note: string | null, searched_to: string | null }} Matches */
/** @typedef {{ name: string, at: string }} Mark */
/** @typedef {{ at: string, ok: boolean, entries: Digits, by: string | null }} Verification */
/** @typedef {{ at: string, total: Digits, ops: Record<string, Digits> }} Bucket */

/**
 * @typedef {object} Session
 * @property {string} database
 * @property {string | null} tenant
 * @property {string} version
 * @property {boolean} has_actor_names
 * @property {string | null} person
 * @property {boolean} may_revert
 * @property {boolean} logs_reads
 * @property {boolean} by_proxy
 */

/**
 * @typedef {object} Counts
 * @property {string} since
 * @property {string} until
 * @property {boolean} truncated
 * @property {Digits} total
 * @property {Digits} bucket_seconds
 * @property {Bucket[]} buckets
 * @property {Tally[]} ops
 * @property {Tally[]} tables
 * @property {Tally[]} by_actor
 * @property {Names} actors
 * @property {string | null} note
 */

/**
 * @typedef {object} Found
 * @property {string} table
 * @property {string} record_id
 * @property {string | null} label
 * @property {string} field
 * @property {string} value
 * @property {boolean} is_deleted
 */

/**
 * @typedef {object} TransactionRow
 * @property {Digits} tx
 * @property {string} first_at
 * @property {string} last_at
 * @property {string | null} actor
 * @property {string | null} db_role
 * @property {string | null} reason
 * @property {string[]} tables
 * @property {Digits} inserts
 * @property {Digits} updates
 * @property {Digits} deletes
 * @property {Digits} truncates
 */

/**
 * @typedef {object} Table
 * @property {string} table_name
 * @property {boolean} audited
 * @property {boolean} disabled
 * @property {boolean} excepted
 * @property {string | null} problem
 * @property {string | null} logged_as
 * @property {string[] | null} key
 * @property {string[] | null} exclude
 * @property {string[] | null} redact
 * @property {string[] | null} ignore
 * @property {string[] | null} context_columns
 * @property {string[] | null} ops
 * @property {string | null} tenant_column
 * @property {string | null} soft_delete
 * @property {boolean | null} full_rows
 * @property {boolean | null} require_actor
 * @property {boolean | null} truncate_rows
 */

/**
 * @typedef {object} Proof
 * @property {Digits} sealed
 * @property {Digits} unsealed
 * @property {boolean} [is_estimate]
 * @property {string | null} oldest_unsealed
 * @property {Digits | null} sealing_lag_seconds
 * @property {Digits} segments
 * @property {Digits} entries
 * @property {Digits} bytes
 * @property {string} checkpoint
 * @property {Verification | null} verified
 */

/**
 * @typedef {object} Answers
 * @property {Session} session
 * @property {Matches} entries
 * @property {{ records: Found[], next: string | null, note: string | null }} find
 * @property {{ marks: Mark[] }} marks
 * @property {{ rows: TransactionRow[], next: string | null, note: string | null, actors: Names }} transactions
 * @property {{ entries: Entry[], after: Digits, more: boolean, actors: Names }} feed
 * @property {Counts} counts
 * @property {{ actors: Names }} actors
 * @property {{ tables: Table[] }} tables
 * @property {Proof} proof
 */

/**
 * A page lasts while the path stays the same, and is shown again for each new query string.
 * `show` resolves to false if it drew only a part, and reported the rest as failed.
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {(query: URLSearchParams, signal: AbortSignal) => Promise<boolean | void>} show
 */

export {};
