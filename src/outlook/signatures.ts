// How Outlook's formats start. They stand apart from their readers, which are loaded only when needed.

export const TNEF_SIGNATURE = '\x78\x9f\x3e\x22';
/** Word and Excel files have it too. */
export const COMPOUND_FILE_SIGNATURE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
export const PST_SIGNATURE = '!BDN';
/** The PRODID of the calendars that we make from Outlook's items. */
export const OWN_CALENDAR = '-//mh//Outlook item//EN';
