// The words with which mail programs, in their usual languages, introduce the mail that a reply quotes.

const OPENER = '(?:On|At|Am|Le|El|Il|Em|Op|Den|På|W dniu|Dne|Quoting)';
const VERB =
  '(?:wrote|writes|said|schrieb|a écrit|escribió|ha scritto|escreveu|schreef|skrev|kirjoitti|pisze|napisał(?:\\(a\\)|a)?|napsal(?:\\(a\\)|a)?|написал(?:\\(а\\)|а)?|пишет|写道|寫道)';
const YEAR_OR_TIME = /\d[:/.-]\d|\b(19|20)\d\d\b/;
const STARTS_AS_USUAL = new RegExp(`^${OPENER} `);
const HAS_VERB = new RegExp(`(?:^|[\\s,>])${VERB}(?: [^:]{1,120})?\\s?[:：]$`, 'u');
/** Gmail writes only a date and an address in some languages. */
const DATE_AND_ADDRESS = /^\S{0,6} ?\d.*<\s*\S+@\S+\s*>\s?:$/;
const MAX_ATTRIBUTION = 300;

/** Outlook's line above the fields of the earlier mail. */
export const ORIGINAL_MESSAGE = new RegExp(
  "^\\s*-{2,} ?(Original Message|Ursprüngliche Nachricht|Message d'origine|Mensaje original|Messaggio originale|Mensagem original|Oorspronkelijk bericht|Ursprungligt meddelande|Oprindelig meddelelse|Opprinnelig melding) ?-{2,}\\s*$",
  'i',
);
export const FROM_FIELD = new RegExp('^\\s*\\*?(From|Von|De|Da|Van|Från|Fra|Od|От)\\s?:\\*? ', 'i');
export const SUBJECT_FIELD = new RegExp(
  '^\\s*\\*?(?:Subject|Betreff|Objet|Asunto|Oggetto|Assunto|Onderwerp|Ämne|Emne|Temat|Тема)\\s?:\\*?(.*)',
  'i',
);
export const REPLY_PREFIX = new RegExp(
  '^\\s*(\\[[^\\]]*\\]\\s*)*(re|aw|antw|sv|res|r|odp|ynt|回复|答复)(\\[\\d+\\])?\\s?[:：]',
  'i',
);
export const FORWARD_PREFIX = new RegExp(
  '^\\s*(\\[[^\\]]*\\]\\s*)*\\[?(fwd?|wg|tr|rv|enc|i|vb|vs|doorst|pd|转发)\\s?[:：]|\\(fwd\\)\\s*$',
  'i',
);
export const FORWARD_MARK = new RegExp(
  '\\bforward(ed|ing)\\b|\\bfwd\\b|weitergeleitete[nr]? (nachricht|e-mail)|message (transféré|réexpédié)|mensaje reenviado|messaggio inoltrato|mensagem (re)?encaminhada|doorgestuurd bericht',
  'i',
);
/** The writer says that there are answers inside the quoted mail, or that it is being passed on. */
export const POINTS_BELOW = new RegExp(
  '\\b(in-?line|annotated|interspersed|interleaved|in (red|blue|green|bold|caps|capitals|colou?r)|(answers?|comments?|repl(y|ies)|responses?|notes|remarks|see|e-?mail|message|letter)\\b[^.\\n]{0,30}\\bbelow|siehe unten|in rot|ci-dessous|en rouge|en rojo|más abajo|FYI)\\b',
  'i',
);

/** Whether a line is surely a program's, such as "On 2 March 2026, Ann wrote:", and holds none of the writer's words. */
export function isAttribution(line: string): boolean {
  const text = line.trim();
  if (text.length > MAX_ATTRIBUTION || !YEAR_OR_TIME.test(text)) return false;
  return (STARTS_AS_USUAL.test(text) && HAS_VERB.test(text)) || DATE_AND_ADDRESS.test(text);
}

/** Such as "Ann wrote:", which the writer may have typed. */
export function mayIntroduceQuote(line: string): boolean {
  return line.length <= MAX_ATTRIBUTION && HAS_VERB.test(line.trim());
}
