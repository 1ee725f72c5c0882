#include "tools/helpers/step/sew.h"

#include "tools/helpers/step/closed_runs.h"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Precision.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>

namespace {

// As a share of the faces' size. Less leaves the gaps of files with few digits open; more swallows small faces.
constexpr double kSewingTolerance = 1e-5;
// For the second try. Modellers let faces miss their edges by up to 0.01 mm; more would close real slots.
constexpr double kWidestSeam = 5e-4;
// The lengths of two copies of an edge differ by more than the gap between them. Far more pairs unrelated edges.
constexpr double kLengthError = 4;
// A shell is a cavity if so many of its vertices all lie within a solid. A pin in a hole has some on or outside it.
constexpr int kCavityTests = 8;

using Tags = std::map<const TopoDS_TShape *, FaceTag>;

TopoDS_Shape sew_run(const std::vector<LooseFace> &faces, double tolerance, Tags &tags) {
    BRepBuilderAPI_Sewing sewing(tolerance);
    for (const LooseFace &loose : faces)
        sewing.Add(loose.face);
    sewing.Perform();
    for (const LooseFace &loose : faces)
        for (TopExp_Explorer piece(sewing.Modified(loose.face), TopAbs_FACE); piece.More(); piece.Next())
            tags[piece.Current().TShape().get()] = loose.tag;
    return sewing.SewedShape();
}

TopoDS_Solid solid_of(const TopoDS_Shape &shell) {
    TopoDS_Solid solid;
    BRep_Builder().MakeSolid(solid);
    BRep_Builder().Add(solid, shell);
    return solid;
}

TopoDS_Shape facing_out(const TopoDS_Shape &shell) {
    GProp_GProps volume;
    BRepGProp::VolumeProperties(shell, volume);
    return volume.Mass() < 0 ? shell.Reversed() : shell;
}

struct Enclosure {
    std::vector<TopoDS_Shape> shells; // the outer one, then cavities
    Bnd_Box bounds;
};

TopoDS_Solid solid_of(const Enclosure &enclosure) {
    const std::vector<TopoDS_Shape> &shells = enclosure.shells;
    TopoDS_Solid solid = solid_of(shells.size() > 1 ? facing_out(shells[0]) : shells[0]);
    for (size_t i = 1; i < shells.size(); i++)
        BRep_Builder().Add(solid, facing_out(shells[i]).Reversed());
    return solid;
}

bool lies_within(const Enclosure &inner, const Enclosure &outer) {
    if (outer.bounds.IsOut(inner.bounds.CornerMin()) || outer.bounds.IsOut(inner.bounds.CornerMax()))
        return false;
    BRepClass3d_SolidClassifier classifier(outer.shells.size() > 1 ? solid_of(outer)
                                                                   : solid_of(facing_out(outer.shells[0])));
    int tests = 0;
    for (TopExp_Explorer vertex(inner.shells[0], TopAbs_VERTEX); vertex.More() && tests < kCavityTests;
         vertex.Next(), tests++) {
        classifier.Perform(BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())),
                           kSewingTolerance * std::sqrt(outer.bounds.SquareExtent()));
        if (classifier.State() != TopAbs_IN)
            return false;
    }
    return tests > 0;
}

// Leaves each cavity empty, and its shell with the solid round it.
void gather_cavities(std::vector<Enclosure> &enclosures) {
    std::vector<Enclosure *> largest_first;
    largest_first.reserve(enclosures.size());
    for (Enclosure &enclosure : enclosures) {
        BRepBndLib::Add(enclosure.shells[0], enclosure.bounds, false);
        largest_first.push_back(&enclosure);
    }
    std::stable_sort(largest_first.begin(), largest_first.end(), [](const Enclosure *a, const Enclosure *b) {
        return a->bounds.SquareExtent() > b->bounds.SquareExtent();
    });
    for (size_t i = 0; i < largest_first.size(); i++) {
        Enclosure &inner = *largest_first[i];
        for (size_t k = i; k-- > 0 && !inner.shells.empty();) {
            Enclosure &outer = *largest_first[k];
            if (!outer.shells.empty() && lies_within(inner, outer)) {
                outer.shells.push_back(inner.shells[0]);
                inner.shells.clear();
            }
        }
    }
}

Body body_of(const TopoDS_Shape &shape, bool is_solid, Tags &tags) {
    Body body;
    body.shape = shape;
    body.is_solid = body.is_closed = is_solid;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        body.tags[face.Current().TShape().get()] = tags[face.Current().TShape().get()];
    return body;
}

struct Shells {
    std::vector<TopoDS_Shape> closed, open;
};

Shells sew_runs(const std::vector<LooseFace> &faces, double tolerance, Tags &tags) {
    Shells shells;
    auto sort = [&](const TopoDS_Shape &shell) {
        (BRep_Tool::IsClosed(shell) ? shells.closed : shells.open).push_back(shell);
    };
    for (const std::vector<LooseFace> &run : closed_runs(faces, kLengthError * tolerance)) {
        TopoDS_Shape sewn = sew_run(run, tolerance, tags);
        for (TopExp_Explorer shell(sewn, TopAbs_SHELL); shell.More(); shell.Next())
            sort(shell.Current());
        for (TopExp_Explorer face(sewn, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next()) {
            TopoDS_Shell shell;
            BRep_Builder().MakeShell(shell);
            BRep_Builder().Add(shell, face.Current());
            sort(shell);
        }
    }
    return shells;
}

// What stays open gets a second try across wider gaps, which counts if it closes something.
void sew_wider(Shells &shells, double tolerance, Tags &tags) {
    std::vector<LooseFace> faces;
    for (const TopoDS_Shape &shell : shells.open)
        for (TopExp_Explorer face(shell, TopAbs_FACE); face.More(); face.Next())
            faces.push_back({TopoDS::Face(face.Current()), tags[face.Current().TShape().get()]});
    Shells again = faces.size() > 1 ? sew_runs(faces, tolerance, tags) : Shells();
    if (again.closed.empty())
        return;
    shells.closed.insert(shells.closed.end(), again.closed.begin(), again.closed.end());
    shells.open = again.open;
}

} // namespace

std::vector<Body> sew(const std::vector<LooseFace> &faces) {
    Bnd_Box bounds;
    for (const LooseFace &loose : faces)
        BRepBndLib::Add(loose.face, bounds, false);
    if (bounds.IsVoid())
        return {};
    double size = std::sqrt(bounds.FinitePart().SquareExtent());
    Tags tags;
    Shells shells = sew_runs(faces, max(size * kSewingTolerance, Precision::Confusion()), tags);
    sew_wider(shells, max(size * kWidestSeam, Precision::Confusion()), tags);
    std::vector<Enclosure> enclosures;
    for (const TopoDS_Shape &shell : shells.closed)
        enclosures.push_back({{shell}, {}});
    gather_cavities(enclosures);
    std::vector<Body> bodies;
    for (const Enclosure &enclosure : enclosures)
        if (!enclosure.shells.empty())
            bodies.push_back(body_of(solid_of(enclosure), true, tags));
    TopoDS_Compound sheets;
    BRep_Builder().MakeCompound(sheets);
    for (const TopoDS_Shape &shell : shells.open)
        BRep_Builder().Add(sheets, shell);
    if (!shells.open.empty())
        bodies.push_back(body_of(sheets, false, tags));
    return bodies;
}
