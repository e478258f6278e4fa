/* The data of figures. */
#ifndef MIRLS_VERIFY_SAMPLES_H
#define MIRLS_VERIFY_SAMPLES_H

#include "mirls/results.h"

/* Moves the samples of `other` into `figure`, keeping them in the order of their trials. */
mirls_status mirls_figure_absorb(mirls_figure_data *figure, mirls_figure_data *other);

void mirls_figure_clear(mirls_figure_data *figure);

#endif
