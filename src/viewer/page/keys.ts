import { enlarge } from './pane.tsx';
import type { Remote } from './remote.ts';

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = dark ? 'light' : 'dark';
}

export const showHelp = (): void => document.querySelector('dialog')?.showModal();

interface Shortcut {
  readonly keys: readonly string[];
  readonly meaning: string;
  act(remote: Remote, key: string): void;
}

const command = (key: string, meaning: string, text: string): Shortcut => ({
  keys: [key],
  meaning,
  act: (remote) => remote.perform(text),
});

const PANES = new Map(Object.entries({ c: 'cluster', s: 'statechart', d: 'sequence', x: 'context' }));

export const shortcuts: readonly Shortcut[] = [
  command('ArrowRight', 'step', 'step'),
  command('ArrowLeft', 'step back', 'back'),
  command('n', 'next caption or violation', 'continue'),
  command('p', 'previous caption', 'previous'),
  command('Home', 'the start', 'jump 0'),
  command('End', 'the end', 'end'),
  {
    keys: [...'123456789'],
    meaning: 'choose what happens next',
    act(remote, key) {
      const option = remote.scene?.options.items[Number(key) - 1];
      if (option) remote.perform(option.command);
    },
  },
  {
    keys: [...PANES.keys(), 'Escape'],
    meaning: 'enlarge the cluster, statechart, diagram or context; restore',
    act: (_, key) => enlarge(PANES.get(key)),
  },
  {
    keys: ['h'],
    meaning: 'show or hide hardware',
    act: (remote) => remote.set({ hardware: !remote.request.hardware }),
  },
  { keys: ['t'], meaning: 'light or dark', act: switchTheme },
  { keys: ['/'], meaning: 'type a command', act: () => document.getElementById('command')?.focus() },
  { keys: ['?'], meaning: 'this help', act: showHelp },
];

export function onKey(event: KeyboardEvent, remote: Remote): void {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || document.querySelector('dialog[open]')) return;
  if (target instanceof HTMLElement && target.matches('input[type=text], select')) {
    if (key === 'Escape') target.blur();
    return;
  }
  const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
  if (!shortcut) return;
  event.preventDefault();
  shortcut.act(remote, key);
}
