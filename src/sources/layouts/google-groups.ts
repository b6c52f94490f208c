// A Takeout has the posts of each group in GROUP@googlegroups.com/topics.mbox, under a translated name.
import type { Layout } from './layout';

/** Some posts have labels, which are sentences about their topic and no mailboxes. */
export const googleGroups: Layout = ({ directory }) => {
  const [group = ''] = (directory.names.at(-1) ?? '').split('@');
  return Promise.resolve({
    factsOf: () => ({ mailboxes: [group], flags: [], isFiled: true }),
    version: group,
  });
};
