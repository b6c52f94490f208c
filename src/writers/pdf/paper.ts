// The sheet, and how our pages differ on it from those on a screen.
import { PLATFORM } from '../../system/platform/platform';

/** Its size is in points. */
export interface Paper {
  name: 'a4' | 'letter';
  width: number;
  height: number;
}

/** In points. The page numbers stand in the lower one. */
export const MARGIN = 36;
export const PIXELS_PER_POINT = 96 / 72;
/** As glibc's locales have it. */
const LETTER_COUNTRIES = /_(US|CA|MX|PH|CL|CO|VE|PR|CR|GT|NI|PA|SV)\b/;

export function paperOfLocale(): Paper {
  const { LC_ALL, LC_PAPER, LANG } = process.env;
  return LETTER_COUNTRIES.test(LC_ALL || LC_PAPER || LANG || PLATFORM.defaultLocale())
    ? { name: 'letter', width: 612, height: 792 }
    : { name: 'a4', width: 595.28, height: 841.89 };
}

export function printStyle({ height }: Paper): string {
  const inside = height - 2 * MARGIN - 4;
  return `
html{background:none}
main{max-width:none;padding:0}
main>article{border:0;margin:0}
main>article>header,main>article>aside{padding-inline:0}
main>article>header{padding-top:0}
header dd{max-height:none;overflow:visible}
header small{color:#5a6472}
section{overflow:visible;contain:layout}
main>article>section,main>article>.mh-note{margin-inline:0}
main>article>section:last-child{margin-bottom:0}
.mh-text{font-size:13px}
.mh-fold{display:none}
.mh-fold:not([open])+*{max-height:none!important;overflow:visible!important;mask-image:none}
:where(section) img{max-height:${inside - 30}pt;object-fit:contain}
.mh-links{margin:1rem 0 0;padding:.5rem 0 0;border-top:1px solid #e2e5ea;font:10px/1.4 system-ui,sans-serif;color:#444;overflow-wrap:anywhere}
.mh-sheet{height:${inside}pt;overflow:hidden;display:flex;flex-direction:column;break-after:page}
.mh-sheet:last-child{break-after:auto}
.mh-sheet header{padding:0 0 .75rem}
.mh-sheet p{margin:1rem 0}
.mh-sheet figure{flex:1;min-height:0;margin:.75rem 0 0}
.mh-sheet img{max-width:100%;max-height:100%}
.mh-contents{width:100%;border-collapse:collapse;font-size:12px;table-layout:fixed}
.mh-contents th{text-align:start;color:#5a6472;font-weight:normal}
.mh-contents td,.mh-contents th{padding:.3rem .5rem .3rem 0;border-bottom:1px solid #e2e5ea;vertical-align:top;overflow-wrap:anywhere}
.mh-contents tr{break-inside:avoid}
.mh-contents tr>:last-child{text-align:end;padding-right:0}
.mh-contents a{color:inherit;text-decoration:none;display:block}
.mh-contents small{color:#5a6472}`;
}
