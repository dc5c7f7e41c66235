export const eventTypeOperations = [] as const;
