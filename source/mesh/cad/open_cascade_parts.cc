#include <efflux/mesh/cad/open_cascade_parts.h>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <ElSLib.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <gp_Pnt2d.hxx>

#include <algorithm>

namespace efflux::cad {
namespace {

template <typename Triple>
Vector3 from_triple(const Triple& x) {
  return as_vector({x.X(), x.Y(), x.Z()});
}

/// Sets the part's box and its tolerance. Returns false if it has no extent.
bool enclose(const TopoDS_Shape& shape, Part& part) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box, false);
  if (box.IsVoid() || box.IsOpen()) {
    return false;
  }
  part.lower = from_triple(box.CornerMin());
  part.upper = from_triple(box.CornerMax());
  part.tolerance = BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX);
  return true;
}

unsigned samples_for_spans(int n_spans) {
  return std::min(2 * n_spans + 14, 200);
}

/// The curve of an edge, between the edge's ends.
class EdgeCurve : public Part {
 public:
  explicit EdgeCurve(const TopoDS_Edge& edge) : curve_(edge) {
    is_flat = curve_.GetType() == GeomAbs_Line;
    ranges_[0] = {curve_.FirstParameter(), curve_.LastParameter(),
                  8 * samples_for_spans(curve_.NbIntervals(GeomAbs_CN)),
                  curve_.IsClosed() && curve_.IsPeriodic()};
  }

 private:
  Derivatives derivatives(const Parameters& at) const override {
    gp_Pnt point;
    gp_Vec first;
    gp_Vec second;
    curve_.D2(at[0], point, first, second);
    return {from_triple(point), {from_triple(first), {}}, {from_triple(second), {}, {}}};
  }

  BRepAdaptor_Curve curve_;
};

/// The surface of a face, of any kind.
class FaceSurface : public Part {
 public:
  explicit FaceSurface(const TopoDS_Face& face) : surface_(face) {
    is_flat = surface_.GetType() == GeomAbs_Plane;
    ranges_[0] = {surface_.FirstUParameter(), surface_.LastUParameter(),
                  samples_for_spans(surface_.NbUIntervals(GeomAbs_CN)),
                  surface_.IsUClosed() && surface_.IsUPeriodic()};
    ranges_[1] = {surface_.FirstVParameter(), surface_.LastVParameter(),
                  samples_for_spans(surface_.NbVIntervals(GeomAbs_CN)),
                  surface_.IsVClosed() && surface_.IsVPeriodic()};
  }

  bool is_inside_outline(const Parameters& at) const override {
    if (!outline_) {
      outline_ = std::make_unique<BRepTopAdaptor_FClass2d>(surface_.Face(), Precision::Confusion());
    }
    return outline_->Perform(gp_Pnt2d(at[0], at[1])) != TopAbs_OUT;
  }

 private:
  Derivatives derivatives(const Parameters& at) const override {
    gp_Pnt point;
    gp_Vec u;
    gp_Vec v;
    gp_Vec uu;
    gp_Vec vv;
    gp_Vec uv;
    surface_.D2(at[0], at[1], point, u, v, uu, vv, uv);
    return {from_triple(point),
            {from_triple(u), from_triple(v)},
            {from_triple(uu), from_triple(uv), from_triple(vv)}};
  }

  BRepAdaptor_Surface surface_;
  mutable std::unique_ptr<BRepTopAdaptor_FClass2d> outline_;
};

/// A face on a plane, a cylinder, a cone, a sphere or a torus, where a formula gives the foot.
template <typename Elementary>
class ElementarySurface : public FaceSurface {
 public:
  ElementarySurface(const TopoDS_Face& face, const Elementary& surface)
      : FaceSurface(face), elementary_(surface) {}

 private:
  std::optional<Foot> explicit_foot(const Vector3& x) const override {
    Parameters at{};
    ElSLib::Parameters(elementary_, gp_Pnt(x[0], x[1], x[2]), at[0], at[1]);
    return Foot{from_triple(ElSLib::Value(at[0], at[1], elementary_)), at};
  }

  Elementary elementary_;
};

/// Returns null for a free-form face.
std::unique_ptr<Part> elementary_surface(const TopoDS_Face& face) {
  const BRepAdaptor_Surface surface(face);
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return std::make_unique<ElementarySurface<gp_Pln>>(face, surface.Plane());
    case GeomAbs_Cylinder:
      return std::make_unique<ElementarySurface<gp_Cylinder>>(face, surface.Cylinder());
    case GeomAbs_Cone:
      return std::make_unique<ElementarySurface<gp_Cone>>(face, surface.Cone());
    case GeomAbs_Sphere:
      return std::make_unique<ElementarySurface<gp_Sphere>>(face, surface.Sphere());
    case GeomAbs_Torus:
      // The formula does not hold for a torus that crosses its own axis.
      if (surface.Torus().MajorRadius() > surface.Torus().MinorRadius()) {
        return std::make_unique<ElementarySurface<gp_Torus>>(face, surface.Torus());
      }
      return nullptr;
    default:
      return nullptr;
  }
}

}  // namespace

Model parts_of(const TopoDS_Shape& shape) {
  Model model;
  TopTools_IndexedMapOfShape edges;
  TopExp::MapShapes(shape, TopAbs_EDGE, edges);
  std::vector<const Part*> curve_of(edges.Extent() + 1);  // OpenCASCADE counts from 1
  for (int i = 1; i <= edges.Extent(); ++i) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges(i));
    if (BRep_Tool::Degenerated(edge) || !BRep_Tool::IsGeometric(edge)) {
      continue;
    }
    auto curve = std::make_unique<EdgeCurve>(edge);
    if (enclose(edge, *curve)) {
      curve_of[i] = model.curves.emplace_back(std::move(curve)).get();
    }
  }
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  for (int i = 1; i <= faces.Extent(); ++i) {
    const TopoDS_Face& face = TopoDS::Face(faces(i));
    std::unique_ptr<Part> surface = elementary_surface(face);
    const bool is_free_form = !surface;
    if (is_free_form) {
      surface = std::make_unique<FaceSurface>(face);
    }
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next()) {
      if (const Part* curve = curve_of[edges.FindIndex(edge.Current())]) {
        surface->edges.push_back(curve);
        if (is_free_form && BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), face)) {
          surface->seams.push_back(curve);
        }
      }
    }
    if (enclose(face, *surface)) {
      model.surfaces.push_back(std::move(surface));
    }
  }
  return model;
}

}  // namespace efflux::cad
