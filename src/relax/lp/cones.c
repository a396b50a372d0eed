#include "relax/lp/cones.h"

void cones_add_shares(Cones *cones, ModelBuilder *builder)
{
    for (int c = 0; c < cones->count; c++) {
        Cone *cone = &cones->at[c];
        if (cone->count == 1) continue;
        cone->first_share = builder->n;
        int row = builder_add_row(builder, -INFINITY, cone->S.constant);
        for (int i = 0; i < cone->count; i++)
            builder_add_entry(builder, row, builder_add_continuous(builder, 0, INFINITY), 1);
        for (int e = cone->S.start; e < cone->S.end; e++)
            builder_add_entry(builder, row, cones->entries[e].variable, -cones->entries[e].value);
    }
}

void cones_lift_point(const Cones *cones, double *x)
{
    for (int c = 0; c < cones->count; c++) {
        Cone cone = cones->at[c];
        double T = form_value(cones, cone.T, x);
        for (int i = 0; cone.count > 1 && i < cone.count; i++) {
            double a = form_value(cones, cones->forms[cone.first + i], x);
            x[cone.first_share + i] = T > NEGLIGIBLE_RANGE ? a * a / T : 0;
        }
    }
}
