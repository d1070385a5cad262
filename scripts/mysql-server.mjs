// Installs Debian's MariaDB, if it is missing, for the suite that runs against it.
import { requirePackages } from "./debian-packages.mjs";

requirePackages({ "mariadb-server": "/usr/bin/mariadb-install-db" });
