#include <efflux/mesh/cad/step_file.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/cad/open_cascade_parts.h>

#include <Interface_Check.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepGeom_BSplineCurve.hxx>
#include <StepGeom_CartesianPoint.hxx>
#include <StepRepr_DefinitionalRepresentation.hxx>
#include <TopoDS_Shape.hxx>

#include <cmath>
#include <iostream>
#include <sstream>

namespace efflux::cad {
namespace {

/// Keeps OpenCASCADE from printing while it lives. Most of that goes through its messenger, and
/// some straight to std::cout.
class Silence {
 public:
  Silence() : screen_(std::cout.rdbuf(&discarded_)) {
    printers_.Append(Message::DefaultMessenger()->ChangePrinters());  // moves them
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    Message::DefaultMessenger()->ChangePrinters().Append(printers_);
    std::cout.rdbuf(screen_);
  }

 private:
  std::stringbuf discarded_;
  std::streambuf* screen_;
  Message_SequenceOfPrinters printers_;
};

void check_frame(const std::string& bytes) {
  if (trimmed(bytes).empty()) {
    throw InputError("the file is empty");
  }
  if (bytes.substr(0, 4096).find("ISO-10303-21") == std::string::npos) {
    throw InputError("this is not a STEP file, which begins with ISO-10303-21");
  }
  if (bytes.rfind("END-ISO-10303-21") == std::string::npos) {
    throw InputError("the file is cut off before END-ISO-10303-21");
  }
}

/// Returns what is wrong with an entity that has the right syntax, if OpenCASCADE would crash on it
/// or never finish.
std::string hidden_flaw(const opencascade::handle<Standard_Transient>& entity) {
  if (const auto* outline = dynamic_cast<StepRepr_DefinitionalRepresentation*>(entity.get())) {
    if (outline->NbItems() < 1 ||
        dynamic_cast<StepGeom_Curve*>(outline->ItemsValue(1).get()) == nullptr) {
      return "it holds no curve";
    }
  }
  if (const auto* spline = dynamic_cast<StepGeom_BSplineCurve*>(entity.get())) {
    for (int i = 1; i <= spline->NbControlPointsList(); ++i) {
      const auto point = spline->ControlPointsListValue(i);
      for (int d = 1; !point.IsNull() && d <= point->NbCoordinates(); ++d) {
        if (std::abs(point->CoordinatesValue(d)) > 1e9) {
          return "a control point has the coordinate " + to_text(point->CoordinatesValue(d));
        }
      }
    }
  }
  return "";
}

/// OpenCASCADE would go on to follow the references that it could not read, and crash. Flaws in
/// what only describes the product, such as its colours, are common and do no harm.
void check_entities(const StepData_StepModel& entities) {
  if (const auto& check = entities.GlobalCheck(); check->HasFailed()) {
    throw InputError("the file is damaged: " + in_quotes(trimmed(check->CFail(1))));
  }
  for (int i = 1; i <= entities.NbEntities(); ++i) {
    const auto& entity = entities.Value(i);
    const std::string type = entity->DynamicType()->Name();
    const auto& check = entities.Check(i, true);
    const bool is_shape = type.rfind("StepGeom_", 0) == 0 || type.rfind("StepShape_", 0) == 0;
    const std::string flaw =
        is_shape && check->HasFailed() ? in_quotes(trimmed(check->CFail(1))) : hidden_flaw(entity);
    if (!flaw.empty()) {
      throw InputError("the file is damaged at its entity #" +
                       std::to_string(entities.IdentLabel(entity)) + ": " + flaw);
    }
  }
}

}  // namespace

Model parse_step(const std::string& bytes) {
  check_frame(bytes);
  const Silence silence;
  STEPControl_Reader reader;
  std::istringstream stream(bytes);
  if (reader.ReadStream("", stream) != IFSelect_RetDone) {
    throw InputError("the file is damaged: it does not have STEP's syntax");
  }
  check_entities(*reader.StepModel());
  reader.TransferRoots();
  return parts_of(reader.OneShape());
}

}  // namespace efflux::cad
