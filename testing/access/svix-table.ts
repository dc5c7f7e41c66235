/**
 * Who may use each route of Svix's API, in the columns and with the marks of `permission-table.ts`. The dashboard's
 * cookie counts for nothing here. A is `/app/{app}`, E is A`/endpoint/{endpoint}` and M is A`/msg/{message}`.
 */
export const SVIX_PERMISSION_TABLE = `
                                        none roles keys bound portal links | none roles keys bound portal links
GET    /app                             xxx  xxx   Y-Y  Y-Y   --     --
POST   /app                             xxx  xxx   Y--  ---   --     --
GET    A                                xxx  xxx   Y-Y  Y-Y   --     --    | xxx  xxx   Y-Y  ?-?   --     --
PUT    A                                xxx  xxx   Y--  ---   --     --    | xxx  xxx   Y--  ---   --     --
PATCH  A                                xxx  xxx   Y--  ---   --     --    | xxx  xxx   Y--  ---   --     --
DELETE A                                xxx  xxx   Y--  ---   --     --
GET    A/endpoint                       xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
POST   A/endpoint                       xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
GET    E                                xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
PUT    E                                xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
PATCH  E                                xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
DELETE E                                xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
GET    E/secret                         xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   ?-     --
POST   E/secret/rotate                  xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
PUT    E/headers                        xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
PATCH  E/headers                        xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
GET    E/headers                        xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
GET    E/stats                          xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
GET    E/msg                            xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
POST   E/recover                        xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
POST   E/send-example                   xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
POST   A/msg                            xxx  xxx   YY-  YY-   --     --    | xxx  xxx   YY-  ??-   --     --
GET    A/msg                            xxx  xxx   Y-Y  Y-Y   --     --    | xxx  xxx   Y-Y  ?-?   --     --
GET    M                                xxx  xxx   Y-Y  Y-Y   --     --    | xxx  xxx   Y-Y  ?-?   --     --
GET    M/endpoint                       xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
POST   M/endpoint/{endpoint}/resend     xxx  xxx   Y--  Y--   Y-     --    | xxx  xxx   Y--  ?--   ?-     --
GET    M/attempt/{attempt}              xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
GET    A/attempt/endpoint/{endpoint}    xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
GET    A/attempt/msg/{message}          xxx  xxx   Y-Y  Y-Y   YY     --    | xxx  xxx   Y-Y  ?-?   ??     --
DELETE M/attempt/{attempt}/content      xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   --     --
DELETE M/content                        xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   --     --
GET    /event-type                      xxx  xxx   Y-Y  Y-Y   YY     --
POST   /event-type                      xxx  xxx   Y--  ---   --     --
GET    /event-type/{name}               xxx  xxx   Y-Y  Y-Y   YY     --
PUT    /event-type/{name}               xxx  xxx   Y--  ---   --     --
PATCH  /event-type/{name}               xxx  xxx   Y--  ---   --     --
DELETE /event-type/{name}               xxx  xxx   Y--  ---   --     --
POST   /auth/app-portal-access/{app}    xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   --     --
POST   /auth/dashboard-access/{app}     xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   --     --
POST   /auth/app/{app}/expire-all       xxx  xxx   Y--  Y--   --     --    | xxx  xxx   Y--  ?--   --     --
`;
