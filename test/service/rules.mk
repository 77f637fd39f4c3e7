.PHONY: soak
soak:
	SOAK=yes $(MAKE) test TESTS='test/service/soak.bats test/service/stress.bats'
