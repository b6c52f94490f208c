// How pictures, sound and film start. Each head has one character for each byte.

/** PNG, JPEG, GIF, BMP, WebP and JPEG 2000. */
const USUAL_PICTURE = /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|BM[^]{4}\0{4}|RIFF[^]{4}WEBP|\0\0\0\x0cjP {2})/;
const TIFF = /^(II\*\0|MM\0\*)/;
/** Windows' metafiles and icons, JPEG XL, and what a camera writes. */
const OTHER_PICTURE =
  /^(\xd7\xcd\xc6\x9a|[\x01\x02]\0\x09\0\0[\x01\x03]|\x01\0\0\0[^]{36} EMF|\0\0\x01\0[^]\0|\xff\x0a)/;
/** MP4 with QuickTime and HEIC, WAV and AVI, AIFF, MP3, Ogg, FLAC, Matroska, Windows Media, MPEG, MIDI, AMR, Flash and Sun's audio. */
const SOUND_OR_FILM =
  /^([^]{4}(ftyp|moov|mdat|wide)|RIFF[^]{4}(WAVE|AVI )|FORM[^]{4}AIF|ID3[\x02-\x04]|\xff[\xe2\xe3\xf1-\xf3\xf9-\xfb]|OggS\0|fLaC|\x1aE\xdf\xa3|0&\xb2u|\0\0\x01[\xba\xb3]|MThd\0|#!AMR|FLV\x01|\.snd\0)/;
/** tesseract takes shorter input, as it does input of an unknown kind, for a list of files to be read. */
const LEAST_PICTURE = 32;

export function isReadableByOcr(head: string): boolean {
  return head.length >= LEAST_PICTURE && (USUAL_PICTURE.test(head) || TIFF.test(head));
}

/** Scanners and fax machines write it, so it is more likely to hold words than other pictures are. */
export function isTiff(head: string): boolean {
  return TIFF.test(head);
}

export function isMedia(head: string): boolean {
  return [USUAL_PICTURE, TIFF, OTHER_PICTURE, SOUND_OR_FILM].some((start) => start.test(head));
}
