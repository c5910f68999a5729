#include "pqSquallDownload.h"

#include "squall/sites.h"
#include "squall/time.h"

#include <pqApplicationCore.h>
#include <pqObjectBuilder.h>
#include <pqSettings.h>
#include <pqUndoStack.h>

#include <vtkSMProxyManager.h>
#include <vtkSMSession.h>

#include <QComboBox>
#include <QDateTime>
#include <QDialogButtonBox>
#include <QDir>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMainWindow>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QRegularExpression>
#include <QSpinBox>
#include <QStandardPaths>

#include <dlfcn.h>

namespace
{
// This module is in lib/, and the command is in bin/ beside that.
QString findCommand()
{
  Dl_info own;
  return dladdr(reinterpret_cast<void*>(&findCommand), &own)
    ? QFileInfo(QFileInfo(own.dli_fname).canonicalFilePath()).dir().filePath("../bin/squall")
    : "squall";
}

template <typename Widget>
Widget* addRow(QFormLayout* form, const char* name, const QString& label)
{
  auto* widget = new Widget(form->parentWidget());
  widget->setObjectName(name);
  label.isEmpty() ? form->addRow(widget) : form->addRow(label, widget);
  return widget;
}
}

void pqSquallDownload::addToMenu(QMainWindow* window)
{
  auto* menu = window->findChild<QMenu*>("menu_File");
  if (!menu)
  {
    return;
  }
  auto* action = new QAction("Download Radar...", menu);
  action->setObjectName("actionDownloadRadar");
  menu->insertAction(menu->actions().value(1), action);
  connect(action, &QAction::triggered, window,
    [window]()
    {
      auto* dialog = new pqSquallDownload(window);
      dialog->setAttribute(Qt::WA_DeleteOnClose);
      dialog->show();
    });
}

pqSquallDownload::pqSquallDownload(QWidget* parent)
  : QDialog(parent)
{
  this->setObjectName("SquallDownload");
  this->setWindowTitle("Download Radar");
  this->setMinimumWidth(520);
  auto* form = new QFormLayout(this);
  const pqSettings* settings = pqApplicationCore::instance()->settings();
  this->Site = addRow<QComboBox>(form, "Site", "Site");
  this->Site->setEditable(true);
  int count = 0;
  const squall_site* sites = squall_sites(&count);
  for (int i = 0; i < count; i++)
  {
    this->Site->addItem(sites[i].id);
  }
  this->Site->setCurrentText(settings->value("Squall/Site", "KTLX").toString());
  this->Time = addRow<QLineEdit>(form, "Time", "Time (UTC)");
  this->Time->setPlaceholderText("the latest, or such as 2013-05-20 20:15");
  this->Minutes = addRow<QSpinBox>(form, "Minutes", "Length");
  this->Minutes->setRange(0, 24 * 60);
  this->Minutes->setSingleStep(10);
  this->Minutes->setSuffix(" minutes");
  this->Minutes->setSpecialValueText("one volume");
  this->Folder = addRow<QLineEdit>(form, "Folder", "Folder");
  this->Folder->setText(
    settings
      ->value("Squall/Folder",
        QStandardPaths::writableLocation(QStandardPaths::DownloadLocation) + "/radar")
      .toString());
  this->Server = addRow<QLineEdit>(form, "Server", "Server");
  this->Server->setPlaceholderText("the public archive, or the URL of a mirror");
  this->Server->setText(settings->value("Squall/Server").toString());
  this->Progress = addRow<QProgressBar>(form, "Progress", "");
  this->Message = addRow<QLabel>(form, "Message", "");
  this->Message->setTextFormat(Qt::PlainText);
  this->Message->setWordWrap(true);
  auto* buttons = addRow<QDialogButtonBox>(form, "Buttons", "");
  this->Start = buttons->addButton("Download and Open", QDialogButtonBox::AcceptRole);
  this->Start->setObjectName("Start");
  buttons->addButton(QDialogButtonBox::Cancel)->setObjectName("Cancel");
  connect(buttons, &QDialogButtonBox::accepted, this, &pqSquallDownload::start);
  connect(buttons, &QDialogButtonBox::rejected, this, &pqSquallDownload::reject);
  connect(&this->Fetch, &QProcess::readyReadStandardOutput, this, &pqSquallDownload::readReport);
  connect(&this->Fetch, QOverload<int, QProcess::ExitStatus>::of(&QProcess::finished), this,
    [this](int code, QProcess::ExitStatus status)
    { this->finish(code == 0 && status == QProcess::NormalExit); });
}

void pqSquallDownload::start()
{
  // Each value is joined to its option, so that none can pass for another option.
  this->Target =
    QDir(this->Folder->text().trimmed().replace(QRegularExpression("^~(?=/|$)"), QDir::homePath()))
      .absolutePath();
  QStringList arguments = { "fetch", "--report", "--site=" + this->Site->currentText(),
    "--output=" + this->Target };
  const QString server = this->Server->text().trimmed(), time = this->Time->text().trimmed();
  const int64_t length = this->Minutes->value() * int64_t{ 60000 };
  int64_t from = QDateTime::currentMSecsSinceEpoch() - length;
  squall_job job{};
  if (!time.isEmpty() && squall_time_read(time.toUtf8(), &from, &job) != SQUALL_OK)
  {
    this->Message->setText(QString("The time cannot be read: %1").arg(job.message));
    return;
  }
  if (length > 0 || !time.isEmpty())
  {
    arguments << QString(length > 0 ? "--from=" : "--time=") + squall_time_format(from).text;
  }
  if (length > 0)
  {
    arguments << QString("--to=") + squall_time_format(from + length).text;
  }
  if (!server.isEmpty())
  {
    arguments << "--endpoint=" + server;
  }
  pqSettings* settings = pqApplicationCore::instance()->settings();
  settings->setValue("Squall/Site", this->Site->currentText());
  settings->setValue("Squall/Folder", this->Target);
  settings->setValue("Squall/Server", server);
  this->Files.clear();
  this->Cancelled = false;
  this->Fetch.start(findCommand(), arguments);
  const bool started = this->Fetch.waitForStarted();
  this->Message->setText(
    started ? "Downloading..." : findCommand() + ": " + this->Fetch.errorString());
  this->Start->setEnabled(!started);
  this->Progress->setRange(0, started ? 0 : 100);
}

void pqSquallDownload::readReport()
{
  while (this->Fetch.canReadLine())
  {
    const QStringList words = QString(this->Fetch.readLine()).trimmed().split(' ');
    if (words.size() == 2 && words[0] == "progress")
    {
      this->Progress->setRange(0, 100);
      this->Progress->setValue(words[1].toInt());
    }
    if (words.size() == 2 && words[0] == "volume")
    {
      this->Files.append(this->Target + "/" + words[1]);
    }
  }
}

void pqSquallDownload::finish(bool succeeded)
{
  this->readReport();
  this->Start->setEnabled(true);
  this->Progress->setRange(0, 100);
  pqServer* server = pqApplicationCore::instance()->getActiveServer();
  if (this->Cancelled || !succeeded)
  {
    this->Progress->reset();
    this->Message->setText(this->Cancelled ? "Cancelled. The volumes that were whole are kept."
                                           : QString(this->Fetch.readAllStandardError())
                                               .section('\n', 0, 0)
                                               .remove(QRegularExpression("^squall: ")));
    return;
  }
  if (!server ||
    vtkSMProxyManager::GetProxyManager()->GetActiveSession()->IsA("vtkSMSessionClient"))
  {
    this->Message->setText("The volumes are in " + this->Target +
      " on this computer. If the server sees that folder, open them with File > Open.");
    return;
  }
  this->Files.sort();
  BEGIN_UNDO_SET("Download Radar");
  pqApplicationCore::instance()->getObjectBuilder()->createReader(
    "sources", "NEXRADReader", this->Files, server);
  END_UNDO_SET();
  if (auto* panel = this->parent()->findChild<QWidget*>("propertiesPanel"))
  {
    QMetaObject::invokeMethod(panel, "apply", Qt::QueuedConnection);
  }
  this->accept();
}

void pqSquallDownload::reject()
{
  if (this->Fetch.state() == QProcess::NotRunning)
  {
    this->QDialog::reject();
    return;
  }
  this->Cancelled = true;
  this->Fetch.terminate();
}
