// Parameters of the JDBC driver, of libpq and of hosting providers that are accepted and have no effect. Each tunes
// something that Millrace lacks or does in its own way. One that chooses the server, or guards the login, is not here.
import { type OptionSpec, option } from "@millrace/core/connector";

const NAMES = `
  adaptiveFetch allowEncodingChanges assumeMinServerVersion autosave binaryTransfer binaryTransferDisable
  binaryTransferEnable cancelSignalTimeout characterEncoding charSet cleanupSavepoints databaseMetadataCacheFields
  databaseMetadataCacheFieldsMiB defaultRowFetchSize disableColumnSanitiser escapeSyntaxCallMode hostRecheckSeconds
  loadBalanceHosts loggerFile loggerLevel logServerErrorDetail logUnclosedConnections maxResultBuffer preferQueryMode
  preparedStatementCacheQueries preparedStatementCacheSizeMiB prepareThreshold protocolVersion readOnlyMode
  receiveBufferSize reWriteBatchedInserts sendBufferSize sslResponseTimeout stringtype tcpKeepAlive tcpNoDelay
  unknownLength useUnicode

  client_encoding gssdelegation gsslib keepalives keepalives_count keepalives_idle keepalives_interval krbsrvname
  load_balance_hosts sslcompression sslnegotiation sslsni tcp_user_timeout

  connection_limit pgbouncer pool_timeout statement_cache_size uselibpqcompat`;

export const IDLE_PARAMETERS: OptionSpec = Object.fromEntries(
  NAMES.trim()
    .split(/\s+/)
    .map((name) => [name, option.text()]),
);
