// The operator's page and its JSON API, as docs/console.md gives them.
#pragma once

#include "ecall/psap/desk/board.h"
#include "ecall/psap/desk/console_settings.h"
#include "ecall/psap/desk/http_server.h"

namespace ecall::psap {

class WebConsole {
 public:
  /// Serves the board until the object goes. Throws std::runtime_error, for unsafe settings before anything listens.
  WebConsole(const ConsoleSettings& settings, Board& board);

  const std::string& url() const { return server_.url(); }

 private:
  HttpServer server_;
};

}  // namespace ecall::psap
