import type { Implementation } from "../context";
import { changePassword, getAccount } from "./account";
import { acceptInvitation, completeSetup, getInvitation } from "./join";
import { createUserLink, deleteUser, inviteUser, listUsers, updateUser } from "./team";

export const userImplementations: Implementation[] = [
  listUsers,
  inviteUser,
  createUserLink,
  updateUser,
  deleteUser,
  getAccount,
  changePassword,
  getInvitation,
  acceptInvitation,
  completeSetup,
];
