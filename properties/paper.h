#include "mirls/paper.h"
