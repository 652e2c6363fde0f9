// What the server sends. screens.py and sheets.py make it.

/**
 * @typedef {{name: string, key: string, role: string, evidence: string, example: string, length: number}} Column
 * @typedef {{file: string, name: string, n_rows: number, layout: string, columns: Column[]}} Sheet
 * @typedef {{text: string, fate: string, group: string, sample: string}} Cell
 * @typedef {{title: string, analyte: string, detects: number, nondetects: number, left_out: number, epc: string}}
 *   Tally
 * @typedef {{help: string, choices: string[], metavar: ?string, multiple: boolean, flag: string, is_number: boolean}}
 *   Option
 * @typedef {{text: string, option: string, is_of_choices: boolean}} Refusal
 * @typedef {Record<string, any>} Recipe
 *
 * @typedef {object} Reading
 * @property {string[]} questions
 * @property {Tally[]} groups
 * @property {Record<string, number>} counts
 * @property {string[]} notes
 * @property {Record<string, string[]>} areas
 * @property {boolean} has_dates
 * @property {boolean} has_depths
 *
 * @typedef {object} State
 * @property {number} version
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {string[]} files
 * @property {Recipe} recipe
 * @property {Sheet[]} sheets
 * @property {?Refusal} refusal
 * @property {string} notice
 * @property {?Reading} reading
 * @property {{outputs: Record<string, string>, inputs: string[], command: string, trend_command: string}} saving
 *
 * @typedef {object} Vocabulary
 * @property {Record<string, Option>} options
 * @property {string[]} roles
 * @property {string[]} companion_roles
 * @property {string[]} meanings
 * @property {string[]} rules
 * @property {string[]} seasons
 * @property {Record<string, string>} totals
 *
 * @typedef {{rules: string, titles: string[], notes: string[], tables: {title: string, html: string}[]}} Results
 *
 * @typedef {object} Group
 * @property {string} title
 * @property {string} analyte
 * @property {string[]} labels
 * @property {string} html
 * @property {number} n_values
 * @property {string[]} headings
 * @property {Record<string, any>[]} rows
 * @property {Record<string, string>} limits
 */

export {};
