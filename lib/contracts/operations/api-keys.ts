export const apiKeyOperations = [] as const;
