export const formatOperations = [] as const;
