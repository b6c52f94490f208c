/** The subcommand that a link of this name, or path, stands for. */
export function commandForLink(name: string): string | undefined {
  const [, classic, mmh] = /(?:^|\/)(?:mh(list|show|store)|(show|next|prev))$/.exec(name) ?? [];
  return classic ?? mmh;
}
