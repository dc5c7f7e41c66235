import { Store } from "./store";

export class ApiKeyStore extends Store {
  async anyExists(): Promise<boolean> {
    const { apiKeys } = this.tables;
    return (await this.orm.select({ id: apiKeys.id }).from(apiKeys).limit(1)).length > 0;
  }
}
