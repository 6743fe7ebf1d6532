import type { JSX } from 'preact';
import { shortcuts } from './keys.ts';
import type { ViewProps } from './pane.tsx';

const KEY_NAMES = new Map(Object.entries({ ArrowRight: '→', ArrowLeft: '←', Escape: 'Esc' }));

export function Help({ scene }: ViewProps): JSX.Element {
  return (
    <dialog aria-label="Help">
      <form method="dialog">
        <button>Close</button>
      </form>
      <p>
        A step is one message, timer or fault, and all that it causes within a host. Choosing a move starts a
        branch, and the browser's Back button returns to the branch before. The address bar always holds a
        link to where you are.
      </p>
      <h2>Keys</h2>
      <table>
        {shortcuts.map(({ keys, meaning }) => (
          <tr>
            <th>{keys.length === 9 ? '1 to 9' : keys.map((key) => KEY_NAMES.get(key) ?? key).join(' ')}</th>
            <td>{meaning}</td>
          </tr>
        ))}
      </table>
      <h2>Commands</h2>
      <table>
        {scene.usage.map(([form, meaning]) => (
          <tr>
            <th colSpan={meaning ? 1 : 2}>{form}</th>
            {meaning && <td>{meaning}</td>}
          </tr>
        ))}
      </table>
    </dialog>
  );
}
