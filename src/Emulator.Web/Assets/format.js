const plain = new Intl.NumberFormat('en', { maximumFractionDigits: 3 });
const short = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** @param {number} value */
export const number = value => plain.format(value);

/** @param {number} share from 0 to 1 */
export const percent = share => `${short.format(100 * share)}%`;

/** As a lab file writes it, rounded. @param {number} bits */
export function rate(bits) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bits)) / 3));
  return short.format(bits / 1000 ** power) + ['', 'k', 'M', 'G', 'T'][power];
}

/** @param {number} ms */
export const duration = ms => (Math.abs(ms) >= 1000 ? `${plain.format(ms / 1000)} s` : `${plain.format(ms)} ms`);

/** @param {number} ms */
export const since = ms => `+${duration(Math.round(100 * ms) / 100)}`;

/**
 * @param {number} amount
 * @param {string} noun
 */
export const count = (amount, noun) => `${plain.format(amount)} ${noun}${amount === 1 ? '' : 's'}`;

/**
 * @param {string} text
 * @param {number} most
 */
export const clip = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text);

/** @param {Pick<Failure, 'scope' | 'name'>} failure */
export const failureName = failure => `${failure.scope === 'srlg' ? 'SRLG' : failure.scope} ${failure.name}`;

/** @param {LabEvent} event */
export function eventName(event) {
  /** @type {Record<string, string>} */
  const verbs = { fail: 'fails', repair: 'is repaired', add: 'is added', remove: 'is removed', reroute: 'is rerouted' };
  const subject = event.subject.charAt(0).toUpperCase() + event.subject.slice(1);
  return `${subject} ${verbs[event.kind] ?? event.kind}${event.silent ? ' silently' : ''}`;
}
