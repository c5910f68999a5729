/**
 * @class pqSquallDownload
 * @brief The dialog of File > Download Radar, which runs squall fetch and opens what that gets.
 */
#ifndef pqSquallDownload_h
#define pqSquallDownload_h

#include <QDialog>
#include <QProcess>

class QComboBox;
class QLabel;
class QLineEdit;
class QMainWindow;
class QProgressBar;
class QPushButton;
class QSpinBox;

class pqSquallDownload : public QDialog
{
public:
  static void addToMenu(QMainWindow* window);

  explicit pqSquallDownload(QWidget* parent);

  /**
   * Stops a download, and otherwise closes the dialog.
   */
  void reject() override;

private:
  void start();
  void readReport();
  void finish(bool succeeded);

  QComboBox* Site;
  QLineEdit *Time, *Folder, *Server;
  QSpinBox* Minutes;
  QProgressBar* Progress;
  QLabel* Message;
  QPushButton* Start;
  QProcess Fetch;
  QString Target; // This is the folder of the download that is running.
  QStringList Files;
  bool Cancelled = false;
};

#endif
