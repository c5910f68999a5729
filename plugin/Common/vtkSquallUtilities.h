/**
 * @class vtkSquallUtilities
 * @brief Small functions that Squall's readers, filters and mappers share.
 */
#ifndef vtkSquallUtilities_h
#define vtkSquallUtilities_h

#include "SquallCommonModule.h"
#include "squall/dataset.h"

#include <vtkIndent.h>
#include <vtkNew.h>

#include <initializer_list>
#include <utility>

class vtkAlgorithm;
class vtkFieldData;
class vtkInformationVector;
class vtkObject;
class vtkPolyData;

class SQUALLCOMMON_EXPORT vtkSquallUtilities
{
public:
  /**
   * Adds an empty array to field, point or cell data, which owns it.
   */
  template <typename Array, typename Data>
  static Array* AddArray(Data* data, const char* name)
  {
    vtkNew<Array> array;
    array->SetName(name);
    data->AddArray(array);
    return array;
  }

  /**
   * Appends each number to the array of its name, which is added if need be.
   */
  static void AddRow(vtkFieldData* data, std::initializer_list<std::pair<const char*, double>> row);

  /**
   * Returns the step that is nearest to a time of the pipeline, which may be any number.
   */
  static int StepAt(const squall_dataset* dataset, double seconds);

  /**
   * Returns whether piece 0 is asked for. That piece holds all output that cannot be divided.
   */
  static bool IsFirstPiece(vtkInformationVector* outputs);

  /**
   * Copies polygonal data, with triangles in the place of triangle strips. ParaView crashes when it
   * distributes strips among ranks.
   */
  static void CopyWithoutStrips(vtkPolyData* from, vtkPolyData* to);

  /**
   * Returns a job whose warnings become the object's. A warning opens a window and fails a
   * regression test, so a harmless one only goes to the log.
   */
  static squall_job JobOf(vtkObject* object);

  /**
   * Returns such a job that also reports progress, and stops when the algorithm is aborted.
   */
  static squall_job LongJobOf(vtkAlgorithm* algorithm);

  /**
   * Prints one line of PrintSelf.
   */
  static void PrintVector(
    ostream& os, vtkIndent indent, const char* name, const double* values, int count);
};

#endif
