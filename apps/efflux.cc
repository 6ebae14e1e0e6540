#include <efflux/simulation/driver.h>

int main(int argc, char** argv) {
  return efflux::run(argc, argv);
}
