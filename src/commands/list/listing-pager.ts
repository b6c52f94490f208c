import type { Profile } from '../../mh/profile';
import { divertOutput, print } from '../../terminal/output';
import { terminalSize } from '../../terminal/terminal';
import { NO_COLOUR } from '../../text/palette';
import { Screen } from '../screen';

/** In milliseconds. Rows that come slowly are shown as they come. */
const PATIENCE = 500;
const COLOUR = /\x1b\[[\d;]*m/g;

/** On a terminal, a listing is held back until it proves longer than the screen, and then goes to the pager. */
export class ListingPager {
  private held: string = '';
  private rows: number = 0;
  private timer: NodeJS.Timeout | undefined;
  private screen: Screen | undefined;

  constructor(private readonly profile: Profile) {
    divertOutput(this.take);
  }

  /** Waits for a slow pager, and throws once the user has quit it. */
  async keepUp(): Promise<void> {
    await this.screen?.sendNow();
  }

  async finish(): Promise<void> {
    this.showHeld();
    divertOutput(undefined);
    await this.screen?.finishPage();
  }

  private readonly take = (text: string): boolean => {
    this.held += text;
    this.rows += text.split('\n').length - 1;
    // Two rows are left for the totals and the prompt.
    if (this.rows + 2 < terminalSize().rows) this.timer ??= setTimeout(() => this.showHeld(), PATIENCE);
    else {
      this.screen ??= new Screen(this.profile, {});
      this.showHeld();
    }
    return true;
  };

  private showHeld(): void {
    const { screen, held } = this;
    clearTimeout(this.timer);
    [this.timer, this.held] = [undefined, ''];
    divertOutput(undefined);
    if (screen)
      screen.write(screen.palette === NO_COLOUR && screen.pagerCommand ? held.replace(COLOUR, '') : held);
    else if (held !== '') print(held);
    divertOutput(this.take);
  }
}
