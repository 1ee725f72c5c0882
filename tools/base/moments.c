/* Jacobi's method. A linear algebra library would be a heavy dependency for one symmetric 3 by 3 matrix. */
#include "tools/base/moments.h"

enum { SWEEPS = 6 };

static void turn_pair(double *a, double *b, double c, double s) {
    double first = *a;
    *a = c * first - s * *b;
    *b = s * first + c * *b;
}

principal_axes find_principal_axes(const moments *m) {
    double per_weight = m->weight > 0 ? 1 / m->weight : 0;
    principal_axes found = {.mean = scale(m->sum, per_weight)};
    double matrix[3][3];
    double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < 9; i++)
        matrix[i / 3][i % 3] = component(m->products[i / 3], i % 3) * per_weight -
                               component(found.mean, i / 3) * component(found.mean, i % 3);
    for (int step = 0; step < 3 * SWEEPS; step++) {
        int p = step % 3;
        int q = (p + 1) % 3;
        if (fabs(matrix[p][q]) <= 1e-14 * (fabs(matrix[p][p]) + fabs(matrix[q][q])))
            continue;
        double ratio = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
        double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(ratio * ratio + 1));
        double c = 1 / sqrt(tangent * tangent + 1);
        for (int k = 0; k < 3; k++)
            turn_pair(&matrix[k][p], &matrix[k][q], c, tangent * c);
        for (int k = 0; k < 3; k++)
            turn_pair(&matrix[p][k], &matrix[q][k], c, tangent * c);
        for (int k = 0; k < 3; k++)
            turn_pair(&axes[p][k], &axes[q][k], c, tangent * c);
    }
    int widest = largest_axis(v3(matrix[0][0], matrix[1][1], matrix[2][2]));
    int order[3] = {(widest + 1) % 3, (widest + 2) % 3, widest};
    if (matrix[order[0]][order[0]] > matrix[order[1]][order[1]]) {
        order[1] = order[0];
        order[0] = (widest + 2) % 3;
    }
    for (int i = 0; i < 3; i++) {
        found.axes[i] = v3(axes[order[i]][0], axes[order[i]][1], axes[order[i]][2]);
        found.spreads[i] = matrix[order[i]][order[i]];
    }
    return found;
}
