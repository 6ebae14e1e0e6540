# A thin layer over CMake. Every target first installs the Debian packages that it lacks.
BUILD ?= build
# nproc would obey the OMP_NUM_THREADS below.
export CORES ?= $(shell env -u OMP_NUM_THREADS nproc)
RANKS ?= $(if $(filter 1,$(CORES)),1,2)
CMAKE_OPTIONS ?=
CTEST_OPTIONS ?=
PYTHON ?= /usr/bin/python3

export EFFLUX_BUILD := $(abspath $(BUILD))
export OMPI_ALLOW_RUN_AS_ROOT := 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1
export OMPI_MCA_rmaps_base_oversubscribe := 1
export PRTE_MCA_rmaps_default_mapping_policy := :oversubscribe
export OMP_NUM_THREADS := 1

.PHONY: all configure run test test-thorough test-slow test-checked lint paper validate \
        stability-map sweep benchmark benchmark-growth benchmark-releases benchmark-parts \
        manual gallery package clean
.NOTPARALLEL:

all: configure
	cmake --build $(BUILD) --target efflux

configure:
	@scripts/install_packages.sh build
	@cmake -S . -B $(BUILD) $(if $(wildcard $(BUILD)/CMakeCache.txt),,-G Ninja) \
	  --log-level=NOTICE $(CMAKE_OPTIONS)

run: all
	mpirun -n $(RANKS) $(BUILD)/efflux prm/examples/cylinder.prm
	$(BUILD)/efflux-plot output/cylinder

test test-thorough test-slow:
	@scripts/install_packages.sh build test
	@$(MAKE) --no-print-directory configure
	cmake --build $(BUILD)
	ctest --test-dir $(BUILD) --output-on-failure --parallel $(CORES) \
	  -L $(if $(filter test,$@),quick,$(@:test-%=%)) $(CTEST_OPTIONS)

test-checked:
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)-checked \
	  CMAKE_OPTIONS="-DCMAKE_BUILD_TYPE=Checked $(CMAKE_OPTIONS)"

lint: configure
	@scripts/install_packages.sh test lint
	scripts/lint.sh $(BUILD)

paper validate: all
	@scripts/install_packages.sh validate
	$(PYTHON) scripts/$@.py --ranks $(RANKS)

stability-map: all
	$(PYTHON) scripts/stability_map.py --ranks $(RANKS)
	$(PYTHON) scripts/consistent_map.py

sweep: all
	$(PYTHON) scripts/sweep.py
	$(PYTHON) scripts/sweep.py --steady
	$(PYTHON) scripts/sweep_steps.py
	$(PYTHON) scripts/estimates.py

benchmark: all
	@scripts/install_packages.sh baseline
	cmake --build $(BUILD) --target machine_limits
	$(PYTHON) scripts/speed.py
	$(PYTHON) scripts/steady_speed.py
	$(PYTHON) scripts/operator_limits.py
	$(PYTHON) scripts/run_time.py
	$(PYTHON) scripts/vortex_3d.py
	$(PYTHON) scripts/steady_3d.py
	$(PYTHON) scripts/preconditioners.py
	$(PYTHON) scripts/adaptivity.py
	$(PYTHON) scripts/scalar_cost.py
	$(PYTHON) scripts/sloshing.py
	$(PYTHON) scripts/degrees.py
	$(PYTHON) scripts/growth.py --only two_ranks
	@$(MAKE) --no-print-directory benchmark-releases

benchmark-growth: all
	$(PYTHON) scripts/coupled.py
	$(PYTHON) scripts/growth.py --only sizes many_ranks grad_div
	$(PYTHON) scripts/tetrahedra.py

# Beside two earlier releases, which it builds. The later needs 19 GB for grad-div in 3D.
benchmark-releases: all
	first=$$(scripts/build_release.sh f248e8a $(BUILD)/releases) && \
	  $(PYTHON) scripts/beside.py "$$first" --only "cylinder 2D-3" --ranks 1
	second=$$(scripts/build_release.sh f5b4089 $(BUILD)/releases) && \
	  $(PYTHON) scripts/beside.py "$$second" --only duct --ranks 2 && \
	  $(PYTHON) scripts/beside.py "$$second" --only "grad-div in 3D" --ranks 2 --repeats 1

benchmark-parts: all
	cmake --build $(BUILD) --target library_parts matrix_free
	mpirun -n 2 $(BUILD)/benchmarks/library_parts
	$(BUILD)/benchmarks/library_parts
	$(BUILD)/benchmarks/matrix_free

manual:
	@scripts/install_packages.sh manual
	$(PYTHON) -m sphinx -q -E -W --keep-going -d $(BUILD)/manual-cache doc $(BUILD)/manual
	@echo "Open $(BUILD)/manual/index.html"

# GALLERY_OPTIONS="--only cavity" remakes one case.
gallery: all
	@scripts/install_packages.sh validate
	$(PYTHON) scripts/gallery.py --ranks $(RANKS) $(GALLERY_OPTIONS)

# A package goes to other machines, so it is built without this processor's instructions.
package:
	@scripts/install_packages.sh package
	@$(MAKE) --no-print-directory BUILD=$(BUILD)-portable \
	  CMAKE_OPTIONS="-DEFFLUX_NATIVE=OFF -DEFFLUX_TESTS=OFF $(CMAKE_OPTIONS)"
	cd $(BUILD)-portable && cpack

clean:
	cmake --build $(BUILD) --target clean
