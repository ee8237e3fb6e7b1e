import { button, html, select } from './dom.js';
import { rate } from './format.js';

/**
 * Asks for a new tunnel, and stays open until the lab has accepted it.
 * @param {Replay} data
 * @param {(tunnel: { name: string, from: string, to: string, value: string }) => Promise<unknown>} add
 */
export function askForTunnel({ routers, tunnels }, add) {
  /** @type {(chosen: Router | undefined) => HTMLSelectElement} */
  const router = chosen => select(routers.map(each => [each.name, each.name]), chosen?.name ?? '', () => null);
  const name = html('input', { name: 'name', value: `tunnel-${tunnels.length + 1}`, required: true });
  const [from, to] = [router(routers[0]), router(routers.at(-1))];
  const bandwidth = html('input', { name: 'bandwidth', value: rate(tunnels[0]?.bandwidth ?? 1e7), required: true });
  const problem = html('p', { class: 'warning', role: 'alert' });
  const dialog = html('dialog', { 'aria-label': 'Add a tunnel' });
  /** @param {SubmitEvent} event */
  const onsubmit = event => {
    event.preventDefault();
    add({ name: name.value, from: from.value, to: to.value, value: bandwidth.value })
      .then(() => dialog.close(), error => (problem.textContent = error.message));
  };
  dialog.append(html('form', { onsubmit },
    html('h2', {}, 'Add a tunnel'),
    html('label', {}, 'Name', name), html('label', {}, 'From', from), html('label', {}, 'To', to),
    html('label', {}, 'Bandwidth', bandwidth),
    problem,
    html('div', { class: 'tools' }, button('Cancel', () => dialog.close()), html('button', { class: 'primary' }, 'Add'))));
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
