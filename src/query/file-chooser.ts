// -containing: which files of a message have the words.
import { readableCopyOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { descendants } from '../mime/part';
import { type PartOptions, criteriaOf } from '../mime/selection/criteria';
import { type Criteria, everyBranch, selectParts } from '../mime/selection/select-parts';
import type { FilterResult, Gap } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { excerptInFiles } from './excerpt';
import { combined } from './matcher';
import { parseQuery } from './parse-query';
import { type Query, type Term, termsOf } from './query';
import { SearchedFiles } from './searched-files';
import type { Answer } from './searched-message';

/** Once `isGivenUp`, what cannot be read counts as having no text. */
type FileAtHand = { file: SearchedFiles; isGivenUp: boolean };

export class FileChooser {
  readonly query: Query;
  private readonly test: (atHand: FileAtHand) => Answer;
  private readonly criteria: Criteria;

  /** Only the files that `parts` chooses are read. */
  constructor(
    containing: string[],
    parts: PartOptions | undefined,
    private readonly settings: { prefer: string[]; notesExcerpts?: boolean },
  ) {
    this.query = { kind: 'or', parts: containing.map(wordsIn) };
    this.test = combined(this.query, termTest);
    this.criteria = {
      part: [],
      type: [],
      ...(parts && criteriaOf({ ...parts, containing: [] })),
      attachments: true,
    };
  }

  async resultFor(open: OpenMessage): Promise<FilterResult> {
    const root = readableCopyOf(open.root, this.settings.prefer, 'files');
    const result: FilterResult & { files: string[]; unsearched: Gap[] } = {
      isMatch: false,
      files: [],
      unsearched: [],
    };
    const chosen = selectParts(root, this.criteria, everyBranch);
    for (const part of chosen) {
      const file = new SearchedFiles([part], open.message);
      let answer: Answer = 'unknown';
      while (answer === 'unknown' && (await file.openNext(open.documents)))
        answer = this.test({ file, isGivenUp: false });
      await file.close();
      // The files in a forwarded message come up by themselves too, and are named then.
      const gaps = descendants(part)
        .slice(1)
        .some((inner) => chosen.includes(inner))
        ? []
        : file.gaps;
      if (answer === 'unknown') for (const gap of gaps) result.unsearched.push(gap);
      if (this.test({ file, isGivenUp: true }) !== true) continue;
      result.isMatch = true;
      result.files.push(part.number);
      if (this.settings.notesExcerpts) result.excerpt ??= excerptInFiles(file.texts, this.query);
    }
    return result;
  }
}

function wordsIn(text: string): Query {
  const query = parseQuery(text, 0);
  if (termsOf(query).every((term) => term.kind === 'words' && term.field === 'anywhere')) return query;
  throw new Failure(
    `-containing takes only words and phrases, and '${text}' has a field; give that to -query, or put it in quotes`,
  );
}

function termTest(term: Term): (atHand: FileAtHand) => Answer {
  return ({ file, isGivenUp }) =>
    (term.kind === 'words' && file.texts.some((text) => text.has(term.phrase))) ||
    (file.mayHaveOtherText && !isGivenUp && 'unknown');
}
