// Many warnings of one kind would bury the answer, so a terminal gets the first few and a count of the rest.
import { counted } from '../system/words';

const SHOWN_OF_A_KIND = 3;
/** A word that differs between warnings of one kind, such as a number or the name of a file. */
const PARTICULARS = /"[^"]*"|\S*[\d./]\S*/g;

interface Group {
  count: number;
  /** The first that was held back, in full and as its cause alone. */
  held?: { line: string; cause: string };
}

export class WarningGroups {
  private readonly groups: Map<string, Group> = new Map();

  /** Counts a warning, and returns whether it is to be printed now. `cause` is `line` without the place. */
  admit(line: string, cause: string): boolean {
    const kind = cause.replace(PARTICULARS, '');
    const group = this.groups.get(kind) ?? { count: 0 };
    this.groups.set(kind, group);
    group.count++;
    if (group.count <= SHOWN_OF_A_KIND) return true;
    group.held ??= { line, cause };
    return false;
  }

  /** A line for each kind of which some were held back. The counts then start anew. */
  takeSummaries(): string[] {
    const groups = [...this.groups.values()];
    this.groups.clear();
    return groups.flatMap(({ count, held }) => {
      if (!held) return [];
      const others = count - SHOWN_OF_A_KIND;
      return others === 1
        ? held.line
        : `${counted(others, 'more warning')} like "${held.cause}"; -allwarnings lists them`;
    });
  }
}
