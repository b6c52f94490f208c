// What stands around the messages of a page.

const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/** Paint containment keeps whatever a sender positions inside the box of the body. In print a wide table may stick out, but only sideways. */
const STYLE = `
html{background:#eef0f3;color:#1c1e21;font:15px/1.45 system-ui,sans-serif}
body{margin:0}
main{max-width:56rem;margin:0 auto;padding:1rem}
article{background:#fff;border:1px solid #d0d5dc;border-radius:8px;margin:0 0 1.5rem}
article article{margin:0 1.25rem 1.25rem;border-left:4px solid #8c96a3}
header{padding:1rem 1.25rem;border-bottom:1px solid #e2e5ea;overflow-wrap:anywhere;break-inside:avoid;break-after:avoid}
header h1{font-size:1.25rem;line-height:1.3;margin:0 0 .5rem}
article article header h1{font-size:1.05rem}
header dl{display:grid;grid-template-columns:max-content 1fr;gap:.1rem .75rem;margin:0}
header dt{color:#5a6472}
header dd{margin:0;max-height:12em;overflow:auto}
section{margin:1.25rem;contain:paint;overflow-x:auto;overflow-wrap:break-word}
mh-mail{display:flow-root;line-height:normal}
mh-mail img:not([src]):not([alt]),mh-mail img:not([src])[alt=""]{visibility:hidden}
:where(mh-mail) :where(img){max-width:100%;object-fit:contain}
:where(mh-mail) :where(pre){white-space:pre-wrap}
:where(mh-mail) :where(blockquote[type=cite]){margin:.5em 0;padding-left:1em;border-left:3px solid #c5ccd6}
.mh-text{white-space:pre-wrap;overflow-wrap:anywhere;font:14px/1.5 ui-monospace,monospace}
.mh-quote{color:#52606f}
.mh-picture{max-width:100%}
.mh-note{margin:1rem 1.25rem;padding:.4rem .75rem;background:#fdf6e0;border-radius:4px;font-size:.9rem}
aside{padding:.75rem 1.25rem;border-bottom:1px solid #e2e5ea;break-inside:avoid}
aside ul{list-style:none;margin:0;padding:0;display:flex;flex-wrap:wrap;gap:.5rem}
aside li{border:1px solid #d0d5dc;border-radius:6px;padding:.3rem .7rem;overflow-wrap:anywhere}
aside small{color:#5a6472}
.mh-cite{color:#5a6472;font-size:.8rem;line-height:1.7}
.mh-fold{white-space:normal;font:.85rem/2 system-ui,sans-serif;color:#1a5fb4;cursor:pointer}
.mh-fold summary::after{content:"Show the whole quotation"}
.mh-fold[open] summary::after{content:"Fold the quotation"}
nav{background:#fff;border:1px solid #d0d5dc;border-radius:8px;margin:0 0 1.5rem}
nav h1{font-size:1.1rem;margin:0;padding:.75rem 1.25rem;overflow-wrap:anywhere}
nav ol{list-style:none;margin:0;padding:0}
nav li{display:grid;grid-template-columns:6.2em 12em minmax(0,1fr);gap:0 1rem;padding:.35rem 1.25rem;border-top:1px solid #e2e5ea;overflow-wrap:anywhere}
nav li>span{overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
nav li>p{grid-column:1/-1;margin:0}
nav time,nav small{color:#5a6472;font-variant-numeric:tabular-nums}
nav div small{display:flex;flex-wrap:wrap;gap:.25rem;margin:.15rem 0}
nav small a{border:1px solid #d0d5dc;border-radius:4px;padding:0 .4rem}
nav a,.mh-jumps a{color:#1a5fb4;text-decoration:none}
.mh-jumps{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;margin:0 .25rem 1rem;overflow-wrap:anywhere}
@media screen{
.mh-fold:not([open])+*{max-height:6em!important;overflow:hidden!important;mask-image:linear-gradient(#000 40%,transparent)}
}
@media screen and (max-width:36rem){
main{padding:.5rem}
nav li{grid-template-columns:6.2em minmax(0,1fr)}
nav li>div{grid-column:1/-1}
}
@media print{
.mh-fold{display:none}
nav{break-after:page}
html{background:none}
main{max-width:none;padding:0}
main>article{border:0}
main>article+article{break-before:page}
section{overflow:visible clip;contain:layout}
header dd{max-height:none}
}`;

export const PAGE_END = '</main>\n</body>\n</html>\n';

export function pageStart(title: string): string {
  return `<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
`;
}

const ENTITIES: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? '');
}
