export const portalOperations = [] as const;
