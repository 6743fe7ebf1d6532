/** Figure 8 of the paper, with three servers, on the variant that has its bug. */
import { defineTour, present } from '../../src/index.ts';
import broken from '../broken/raft-figure-8.ts';

export const figure8 = defineTour(broken, {
  name: 'raft-figure-8',
  description:
    "Why Raft's leaders commit only entries of their own term: one that a majority holds is overwritten",
  settings: { servers: 3, batch: 1, terms: 5 },
  logical: true,
  script({ stepper, say }) {
    /** Takes the newest of its kind. All else stays in flight. */
    function deliver(type: string, from: string, to: string): void {
      const alike = stepper
        .pending()
        .filter((each) => each.event.type === type && each.from === from && each.to === to);
      const [newest] = alike.sort((a, b) => b.id - a.id);
      stepper.deliver(present(newest, `${type} from ${from} to ${to}`).id);
    }
    const fire = (type: string, at: string): void => deliver(type, at, at);
    function exchange(server: string, question: string, answer: string): void {
      deliver(question, server, 's3');
      deliver(answer, 's3', server);
    }

    say(
      'This is Raft with one rule taken out: a leader here commits any entry that a majority holds, whatever its term. ' +
        's1 and s2 cannot hear each other, and will take turns to lead with the vote of s3.',
    );
    fire('timeout', 's1');
    exchange('s1', 'requestVote', 'vote');
    say('s1 leads term 1, and makes its first entry. Its messages are slow, so nobody else has that entry.');
    fire('timeout', 's2');
    fire('timeout', 's2');
    exchange('s2', 'requestVote', 'vote');
    say(
      's2 hears nothing, times out twice, and wins term 2. It puts another entry in the same place, and is as slow.',
    );
    fire('heartbeat', 's1');
    exchange('s1', 'append', 'refused');
    say('s1 learns from s3 that its term is over.');
    fire('timeout', 's1');
    exchange('s1', 'requestVote', 'vote');
    say('s1 wins term 3, since the log of s3 is still empty. It makes an entry of term 3 after its old one.');
    exchange('s1', 'append', 'refused');
    deliver('append', 's1', 's3');
    say('s3 lacks the entry of term 1, so s1 sends that first. Now two of the three servers hold it.');
    deliver('appended', 's3', 's1');
    say(
      'Here is the bug: s1 counts those copies, and commits the entry of term 1. A client would be told that its write is safe.',
    );
    fire('heartbeat', 's2');
    exchange('s2', 'append', 'refused');
    fire('timeout', 's2');
    deliver('requestVote', 's2', 's3');
    say('s2 stands in term 4. Its log ends in term 2 and that of s3 in term 1, so s3 must vote for it.');
    deliver('vote', 's3', 's2');
    say(
      's2 leads without the committed entry, and will overwrite it. The shipped server commits only once a majority holds ' +
        'an entry of its own term. Had s3 held the entry of term 3, it would have denied this vote.',
    );
  },
});
