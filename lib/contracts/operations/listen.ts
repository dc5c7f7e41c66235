export const listenOperations = [] as const;
