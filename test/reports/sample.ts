export const interval = (mean, halfWidth) => ({ mean, halfWidth, count: 5 });

export const reportOf = (...sections) => ({
  title: 'Policies',
  provenance: { version: '1.2.3', seed: 7, parameters: { frames: 200 } },
  sections,
});

/** A report that has `text` in every place where a user's words can stand. */
export const reportWith = (text) => ({
  title: text,
  provenance: { version: '1.2.3', seed: 7, parameters: { [text]: text } },
  sections: Array(4).fill({
    title: text,
    text,
    tables: [{ title: text, columns: [text], rows: [[text]], note: text }],
    plots: [
      {
        kind: 'bars',
        title: text,
        note: text,
        x: { label: text },
        y: { label: text, unit: text },
        series: [{ name: text, points: [{ x: text, y: 2 }] }],
        references: [{ axis: 'y', value: 1, label: text }],
      },
    ],
  }),
});
