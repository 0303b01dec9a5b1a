include "support/absent.darn";
