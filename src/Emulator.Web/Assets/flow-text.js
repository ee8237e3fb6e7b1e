// Lists and maps as a lab file writes them on one line. Every value in them is text, as in a draft.

/** A word in quotes, or a bare one, which may have spaces inside. */
const WORD = /"(?:\\.|[^"\\])*"|[^\s[\]{},:"](?:[^\n[\]{},:"]*[^\s[\]{},:"])?/g;

/** @type {(value: unknown) => string} */
export function written(value) {
  if (Array.isArray(value)) {
    return `[${value.map(written).join(', ')}]`;
  }
  if (value && typeof value === 'object') {
    return `{${Object.entries(value).map(([key, item]) => `${written(key)}: ${written(item)}`).join(', ')}}`;
  }
  const text = String(value);
  return text.match(WORD)?.[0] === text && !text.startsWith('"') ? text : JSON.stringify(text);
}

/**
 * The list or map that a text writes. Any other text is returned as it is, so that the check of the draft refuses it.
 * @param {string} text
 * @returns {string | Keys}
 */
export function read(text) {
  try {
    return JSON.parse(text.replace(WORD, word => (word.startsWith('"') ? word : JSON.stringify(word))));
  } catch {
    return text;
  }
}
