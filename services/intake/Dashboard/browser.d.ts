/** The addresses that the carer's page consists of. The server writes them at the top of worker.js. */
declare const FILES: string[];
