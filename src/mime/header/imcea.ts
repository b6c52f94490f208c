// Exchange wraps an address of another kind, or one that it could not resolve, in an SMTP address of its own ([MS-OXCMAIL] 2.1.3.1.8).

const WRAPPED = /^IMCEA(\w{1,12})-(.+)@[^@]+$/i;
/** Lotus Notes puts a name before the address, and its own domains after it. */
const INNER_ADDRESS = /^(?:[^<]*<)?(?:mailto:)?([^\s@<>()",;:/]+@[\w-]+(?:\.[\w-]+)+)>?(?:@[\w -]+)*$/i;

/** Such as "/O=ACME/CN=ANN" for "IMCEAEX-_O=ACME_CN=ANN@acme.example". Undefined for any other address. */
export function wrappedAddress(address: string): string | undefined {
  return WRAPPED.exec(address)?.[2]
    ?.replaceAll('_', '/')
    .replace(/\+([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** The Internet address that is wrapped in this one, or else this one. */
export function unwrappedAddress(address: string): string {
  return INNER_ADDRESS.exec(wrappedAddress(address) ?? '')?.[1] ?? address;
}
