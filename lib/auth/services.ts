import type { Keyring } from "@/lib/crypto/keyring";
import type { DeliveryServices } from "@/lib/delivery/services";

export interface AuthServices extends Pick<DeliveryServices, "database" | "registry" | "clock" | "report"> {
  keyring: Keyring;
}
