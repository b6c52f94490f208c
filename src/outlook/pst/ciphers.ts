// The two ways in which a .pst scrambles its blocks ([MS-PST] 5.1 and 5.2). Neither has a secret key.

/** The substitution tables that the format prescribes. */
const FORWARD = Buffer.from(
  '41361362a8216ebbf416cc047f64e85d1ef2cb2a74c55e35d295479e962d9a884c7d843fdbac31b6485ff6c4d8398be7' +
    '233b388ec8c1df25b120a546604e9cfbaad35651457c550007c92b9d859b09a08fadb30f63ab894bd7a7155a716642bf' +
    '264a6b98faea7753b270052cfd593a867ece06eb827857c78d43afb41cd45bcde2e9274fc3087280cfb0eff5286dbe30' +
    '4d3492d50e3c2232e5e4f99fc2d10a8112e1ee918376e397e6618a1779a4b7dc907a5c8c02a6ca69de501a1193b95287' +
    '58fced1d37491b6ae0293399bd6cd994f340546ff0c673b8d63e6518441fdd6710f10c19ecae03a1147ba90bfff8a3c0' +
    'a201f72ebc2468750dfeba2fb5d0da3d',
  'hex',
);
const MIDDLE = Buffer.from(
  '14530f56b3c87a9ceb65481716159f02cc547c83000d0c0ba262a876dbd9edc7c5a4dcac8574d6d0a79bae9a967166c3' +
    '6399b8dd73928e847da55ed15d93b1575150808952944f4e0a6bbc8d7f6e47464140440111cb033ff7f4e1a98f3c3af9' +
    'fbf0193082092ec99da08649ee6f4d6dc42d813425871b88aafc06a11238fd4c4272641337246a757743ffe6b44b365c' +
    'e4d8353d45b92cecb7312b290768a30e697b189e2139be281a5b78f523ca2ab0af3efe048ce7e5983295d3f64ae8a6ea' +
    'e9f3d52f7020f21f0567ad5510cecde3273bdabad7c226d4911dd21c2233f8faf15aefcf90b68bb5bdc0bf08971e6ce2' +
    '61e0c6c159abbb58de5fdf60797eb28a',
  'hex',
);
const BACKWARD = FORWARD.map((_, byte) => FORWARD.indexOf(byte));

/** Unscrambles a block in place. */
export type Cipher = (block: Buffer, id: number) => void;

/** By the number in the file's header. */
export const CIPHERS: Partial<Record<number, Cipher>> = { 0: () => undefined, 1: permute, 2: cycle };

function permute(block: Buffer): void {
  for (let at = 0; at < block.length; at++) block[at] = BACKWARD[block[at] as number] as number;
}

function cycle(block: Buffer, id: number): void {
  for (let at = 0, key = id ^ (id >>> 16); at < block.length; at++, key++) {
    const low = key & 0xff;
    const high = (key >> 8) & 0xff;
    const first = FORWARD[((block[at] as number) + low) & 0xff] as number;
    const second = MIDDLE[(first + high) & 0xff] as number;
    block[at] = (BACKWARD[(second - high) & 0xff] as number) - low;
  }
}
